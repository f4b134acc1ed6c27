import type { Finding } from '../../../shared/findings';
import { unconfirmedAncestors } from '../../bitcoin/payment/lineage';
import { isAlive } from '../../bitcoin/payment/outcome';
import type { Knowledge, Rival } from '../../bitcoin/review/knowledge';
import { type BookVersion, type Holder, holdersIn, isCommitted, type Payment, type PaymentBook } from './book';
import { nameOf } from './duplicates';

const holderIndexes = new WeakMap<PaymentBook, Map<string, Holder[]>>();

function holdersOf(book: PaymentBook, outpoint: string): Holder[] {
  let holders = holderIndexes.get(book);
  if (!holders) {
    holders = new Map();
    for (const holder of holdersIn(book)) {
      for (const input of holder.version.inputs) if (!holders.get(input)?.push(holder)) holders.set(input, [holder]);
    }
    holderIndexes.set(book, holders);
  }
  return holders.get(outpoint) ?? [];
}

/**
 * Who else spends a coin. `txid` is the unsigned id of the transaction under review, and `seenTxid` its id on the chain.
 * Versions of one payment are meant to exclude each other, so until one confirms, those of `own` are no rivals.
 */
export function rivalsIn(
  book: PaymentBook,
  txid: string,
  seenTxid: string | null,
  own?: Payment,
): Knowledge['rivalFor'] {
  return (outpoint): Rival | undefined => {
    const spender = book.chain.transactions.get(book.chain.spentBy.get(outpoint) ?? '');
    if (spender && spender.txid !== seenTxid && spender.txid !== txid) {
      if (spender.height !== null) return { kind: 'confirmed', txid: spender.txid };
      if (!own?.versions.some((version) => version.seenTxid === spender.txid))
        return { kind: 'mempool', txid: spender.txid };
    }
    const holder = holdersOf(book, outpoint).find(
      ({ payment, version }) => payment !== own && version.record?.txid !== txid,
    );
    return holder && { kind: 'payment', id: holder.id };
  };
}

/** The payments that build on a transaction which this version would rule out. */
export function voidedFindings(book: PaymentBook, id: string): Finding[] {
  const { payment: own, version } = book.find(id);
  const displaced = new Set([
    ...version.fate.rivals.map(({ txid }) => txid),
    ...own.versions.flatMap((sibling) => (sibling === version ? [] : [sibling.txid])),
    ...version.inputs.flatMap((input) => holdersOf(book, input).map((holder) => holder.version.txid)),
  ]);
  displaced.delete(version.txid);
  if (displaced.size === 0) return [];
  const depends = ({ inputs }: BookVersion): boolean =>
    [...unconfirmedAncestors(inputs, book.view)].some((txid) => displaced.has(txid));
  return book.payments.flatMap((payment): Finding[] => {
    if (payment === own || payment.outcome === 'paid' || payment.outcome === 'void') return [];
    const live = payment.versions.filter((each) => each.pays && isAlive(each) && isCommitted(each));
    const waiting = live.filter(({ fate }) => fate.state === 'waiting');
    const voided = (waiting.length > 0 ? waiting : live).find(depends);
    if (!voided) return [];
    const other = nameOf(payment, voided);
    const message = `This would undo ${other.words}, which spends the change of the transaction that it replaces. That payment can still confirm until this one does, so do not make it anew: use Retry on it afterwards.`;
    return [{ code: 'voids-payment', severity: 'warn', message, paymentId: other.id }];
  });
}
