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

function bucketOf(address: string): string {
  return `${address.slice(0, prefixLength(address) + MIN_END)} ${address.slice(-MIN_END)}`;
}

function sharedCharacters(a: string, b: string): number {
  let head = 0;
  while (head < a.length && a[head] === b[head]) head++;
  let tail = 0;
  while (tail < a.length && a[a.length - 1 - tail] === b[b.length - 1 - tail]) tail++;
  return head - prefixLength(a) + tail;
}

/**
 * R5: a poisoner grinds an address whose ends match one that the victim uses. Ends also match by chance, the more
 * often the more addresses are compared, so the number of characters that it takes grows with them.
 */
export function findLookalikes(recipients: readonly string[], known: Iterable<string>): Map<string, string> {
  const buckets = new Map<string, string[]>(recipients.map((address) => [bucketOf(address), []]));
  const candidates = new Set([...known, ...recipients]);
  for (const address of candidates) buckets.get(bucketOf(address))?.push(address);
  const pairs = Math.max(recipients.length * candidates.size, 1);
  const needed = Math.max(MIN_SHARED, Math.ceil(Math.log2(pairs * FALSE_ALARM_ODDS) / BITS_A_CHARACTER));
  const found = new Map<string, string>();
  for (const address of recipients) {
    const twin = buckets
      .get(bucketOf(address))
      ?.find((other) => other !== address && sharedCharacters(address, other) >= needed);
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
  const twins = findLookalikes(recipients, [...knowledge.usedAddresses, ...knowledge.otherAddresses, ...own]);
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
