import { formatSats } from '../../../shared/amounts';
import type { Finding } from '../../../shared/findings';
import { plainText } from '../../../shared/text';
import { leadOf } from '../../bitcoin/payment/advice';
import type { Payout } from '../../bitcoin/payment/grouping';
import { obstaclesOf } from '../../bitcoin/payment/lineage';
import { type BookVersion, isCommitted, type Payment, type PaymentBook } from './book';
import type { Summary } from './records';

/** Rent and wages come round again after that. */
const RECENT_SECONDS = 7 * 86_400;

/** Another payment, or a transaction made elsewhere, that has given or may give someone some money. */
interface Giver {
  id: string;
  words: string;
  payment?: Payment;
  version?: BookVersion;
}

const STANDS = {
  unsent: 'is not sent yet',
  pending: 'is waiting for a block',
  paid: 'was paid within the last week',
  unsettled: 'was sent and can still confirm',
};

const keyOf = ({ address, sats }: Payout): string => `${address} ${sats}`;

/** How a payment is named in another's review. */
export function nameOf({ versions }: Payment, version: BookVersion): { id: string; words: string } {
  const { record, txid } = version;
  const id = version.id ?? leadOf(versions)?.id;
  const label = record?.label ? ` ("${plainText(record.label)}")` : '';
  if (id) return { id, words: `payment ${id}${label}` };
  return record
    ? { id: record.id, words: `deleted payment ${record.id}${label}` }
    : { id: txid, words: `transaction ${txid}` };
}

async function giversIn(book: PaymentBook): Promise<Map<string, Giver[]>> {
  const { chain, departed, view } = book;
  const since = Math.max(Date.now() / 1000, chain.tip?.medianTime ?? 0) - RECENT_SECONDS;
  const isRecent = (txid: string): boolean => {
    const known = chain.transactions.get(txid);
    return !known || known.height === null || known.time >= since;
  };
  const givers = new Map<string, Giver[]>();
  function add(payouts: readonly Payout[], giver: Giver): void {
    for (const key of new Set(payouts.filter(({ address }) => address).map(keyOf))) {
      if (!givers.get(key)?.push(giver)) givers.set(key, [giver]);
    }
  }

  const counted = new Set(book.recorded);
  for (const payment of book.payments) {
    for (const version of payment.versions) {
      counted.add(version.txid);
      if (payment.outcome === 'void' || version.fate.state === 'ruled-out' || !isRecent(version.txid)) continue;
      if (version.record?.blocked || version.origin === 'payjoin-receive') continue;
      const { id, words } = nameOf(payment, version);
      const stands =
        version.id === null && payment.outcome === 'unsent'
          ? 'could still be sent by anyone with a copy'
          : STANDS[payment.outcome];
      add(version.outline.payouts, { id, words: `${words}, which ${stands},`, payment, version });
    }
  }
  const spends = [...chain.transactions.values()].filter(({ txid, payees }) => payees.length > 0 && isRecent(txid));
  const lost = [...departed.values()].filter(
    ({ netSats, inputs, ruledOutAt }) => netSats < 0 && (ruledOutAt ?? obstaclesOf(inputs, view).ruledOutAt) === null,
  );
  for (const { txid } of [...spends, ...lost]) {
    if (!counted.has(txid))
      add(await book.payoutsOf(txid), { id: txid, words: `transaction ${txid}, made outside Quorate,` });
  }
  return givers;
}

const indexes = new WeakMap<PaymentBook, Promise<Map<string, Giver[]>>>();

export async function duplicateFindings(book: PaymentBook, id: string, { outputs }: Summary): Promise<Finding[]> {
  const own = book.find(id);
  if (own.version.origin === 'payjoin-receive') return [];
  const indexed = indexes.get(book) ?? giversIn(book);
  indexes.set(book, indexed);
  const givers = await indexed;
  const inputs = new Set(own.version.inputs);
  // A deleted draft that nobody is known to have signed matters only if both could confirm.
  const matters = ({ payment, version }: Giver): boolean =>
    payment !== own.payment &&
    (!version || version.id !== null || isCommitted(version) || !version.inputs.some((input) => inputs.has(input)));
  return outputs.flatMap(({ address, sats, role }, outputIndex): Finding[] => {
    const other = address && role !== 'change' ? givers.get(keyOf({ address, sats }))?.find(matters) : undefined;
    if (!other) return [];
    const message = `This may pay twice: ${other.words} also gives ${formatSats(sats)} to ${address}. Go on only if both are owed.`;
    return [{ code: 'duplicate-payment', severity: 'warn', message, outputIndex, paymentId: other.id }];
  });
}
