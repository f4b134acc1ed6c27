import type { Finding } from '../../../shared/findings';
import type { Knowledge } from './knowledge';
import type { JudgedOutput } from './outputs';

/** At each end, past the prefix that all addresses of a type share. */
const MIN_END = 2;
const MIN_SHARED = 6;
/** One review in this many may raise a false alarm. */
const FALSE_ALARM_ODDS = 10_000;
const BITS_A_CHARACTER = 5;

/** How many leading characters say only the type and network. Base58's second one says little more on test networks. */
function prefixLength(address: string): number {
  return /^(bc|tb|bcrt)1./.exec(address)?.[0].length ?? (/^[13]/.test(address) ? 1 : 2);
}

/** One key for each way to share `count` characters between the two ends. */
function endsOf(address: string, count: number): string[] {
  const prefix = prefixLength(address);
  const ends: string[] = [];
  for (let head = MIN_END; head <= count - MIN_END; head++) {
    ends.push(`${address.slice(0, prefix + head)} ${address.slice(head - count)}`);
  }
  return ends;
}

/** The last two characters, which every key of `endsOf` has, as a number. */
function tailOf(address: string): number {
  return address.charCodeAt(address.length - 2) * 256 + address.charCodeAt(address.length - 1);
}

function groupByTail(addresses: Iterable<string>): Map<number, string[]> {
  const groups = new Map<number, string[]>();
  for (const address of addresses)
    if (!groups.get(tailOf(address))?.push(address)) groups.set(tailOf(address), [address]);
  return groups;
}

/** A wallet's history is one set until a sync replaces it. */
const historyTails = new WeakMap<ReadonlySet<string>, Map<number, string[]>>();

/**
 * A poisoner grinds an address whose ends match one that the victim uses. Ends also match by chance, the more
 * often the more addresses are compared, so the number of characters that it takes grows with them.
 */
export function findLookalikes(
  recipients: readonly string[],
  known: Iterable<string>,
  alsoKnown: readonly string[] = [],
): Map<string, string> {
  // A wallet's whole history is not copied for each payment.
  const history: ReadonlySet<string> = known instanceof Set ? known : new Set(known);
  const others = new Set([...alsoKnown, ...recipients].filter((address) => !history.has(address)));
  const pairs = Math.max(recipients.length * (history.size + others.size), 1);
  const needed = Math.max(MIN_SHARED, Math.ceil(Math.log2(pairs * FALSE_ALARM_ODDS) / BITS_A_CHARACTER));
  const sharers = new Map<string, string[]>(
    recipients.flatMap((address) => endsOf(address, needed)).map((ends) => [ends, []]),
  );
  const inHistory = historyTails.get(history) ?? groupByTail(history);
  historyTails.set(history, inHistory);
  const tails = [...new Set(recipients.map(tailOf))];
  const candidates = [inHistory, groupByTail(others)].flatMap((groups) =>
    tails.flatMap((tail) => groups.get(tail) ?? []),
  );
  for (const address of candidates) {
    for (const ends of endsOf(address, needed)) {
      const sharing = sharers.get(ends);
      // Two are enough for one of them not to be the recipient itself.
      if (sharing && sharing.length < 2) sharing.push(address);
    }
  }
  const found = new Map<string, string>();
  for (const address of recipients) {
    const twin = endsOf(address, needed)
      .flatMap((ends) => sharers.get(ends) ?? [])
      .find((other) => other !== address);
    if (twin) found.set(address, twin);
  }
  return found;
}

export function addressFindings(
  outputs: readonly JudgedOutput[],
  own: readonly string[],
  knowledge: Knowledge,
): Finding[] {
  const recipients = outputs.flatMap(({ role, address }) => (role === 'payment' && address ? [address] : []));
  const twins = findLookalikes(recipients, knowledge.usedAddresses, [...knowledge.otherAddresses, ...own]);
  return outputs.flatMap(({ address }, outputIndex) => {
    const findings: Finding[] = [];
    const resembles = address && twins.get(address);
    if (resembles) {
      const message = `${address} starts and ends like ${resembles}, but is a different address. Thieves plant such twins in a history. Compare every character with what the recipient gave you.`;
      findings.push({ code: 'lookalike-address', severity: 'warn', message, outputIndex, resembles });
    }
    if (address && knowledge.usedAddresses.has(address)) {
      const message = `${address} has been used before. Paying it again lets anyone link the payments; a fresh address is more private.`;
      findings.push({ code: 'address-reuse', severity: 'info', message, outputIndex });
    }
    return findings;
  });
}
