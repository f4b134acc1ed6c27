import type { Review } from '../../../shared/api/payments';
import type { Finding } from '../../../shared/findings';
import { adviceOnIncoming } from '../../bitcoin/payment/advice';
import { rivalFindings } from '../../bitcoin/review/inputs';
import { tidyFindings } from '../../bitcoin/review/words';
import type { Transaction } from '../../bitcoin/transaction/transaction';
import type { PaymentBook } from './book';
import { rivalsIn, voidedFindings } from './concerns';
import { deviceFindings } from './devices';
import { duplicateFindings } from './duplicates';
import type { PaymentBody, PaymentRecord } from './records';
import type { Reviewer } from './reviewer';
import { standingOf } from './standing';
import { viewOf } from './view';

/** What a review of the PSBT found. It is left out for a version that is over. */
interface Judged {
  findings: readonly Finding[];
  tx: Transaction;
}

function lostCoinFinding(ruledOut: boolean): Finding {
  const message = ruledOut
    ? 'A coin that this version spends is gone for good: a block has replaced the transaction that paid it.'
    : 'A coin that this version spends is missing, because the transaction that paid it has left the network. It can come back, and this can then confirm, so do not make a new payment.';
  return { code: 'missing-input', severity: 'warn', message };
}

/** What follows from the wallet's other payments and the node's mempool, for a version that may yet be sent. */
async function circumstances(
  reviewer: Reviewer,
  book: PaymentBook,
  record: PaymentRecord,
  body: PaymentBody,
  judged: Judged,
): Promise<Finding[]> {
  const { id } = record;
  const { inputs, fate } = book.find(id).version;
  if (fate.state !== 'possible') return [];
  const { vsize, feeSats } = body.summary;
  return [
    ...(await duplicateFindings(book, id, body.summary)),
    ...voidedFindings(book, id),
    ...deviceFindings(reviewer, body.summary, judged.tx, Boolean(record.payjoin?.endpoint)),
    ...(await reviewer.admission({ version: judged.tx.version, inputs, vsize, feeSats })),
  ];
}

/** The review of a version that `book` holds. */
export async function present(
  reviewer: Reviewer,
  book: PaymentBook,
  { record, body }: { record: PaymentRecord; body: PaymentBody },
  judged?: Judged,
): Promise<Review> {
  const { payment, version } = book.find(record.id);
  const standing = standingOf(book, record.id, reviewer.labels.frozen);
  // A rival from elsewhere is news. So is a payjoin's original that has been sent, as its proposal may then be for nothing.
  const news =
    record.origin === 'imported'
      ? !version.sent
      : record.origin === 'payjoin-proposal' && standing.outcome !== 'unsent';
  const siblings = news ? undefined : payment;
  const rivals = rivalFindings(record.outpoints, rivalsIn(book, record.txid, standing.seenTxid, siblings));
  const moot = new Set(['conflict', 'spent-input']);
  // An address is not reused by the payment that used it first, nor by a replacement of that payment.
  if (standing.seenTxid || record.replaces || payment.versions.length > 1) moot.add('address-reuse');
  // A child is made to spend just such a coin, and a cancellation has no choice.
  if (payment.versions[0]?.origin === 'child' || !version.pays) moot.add('untrusted-input');
  const found = [
    ...(judged?.findings.filter(({ code }) => !moot.has(code)) ?? []),
    ...rivals,
    ...(judged && !record.blocked ? await circumstances(reviewer, book, record, body, judged) : []),
  ];
  const notes = record.notes.filter(
    ({ code }) => code !== 'long-data' || !found.some((finding) => finding.code === code),
  );
  const lost = standing.lostCoin ? [lostCoinFinding(version.fate.state === 'ruled-out')] : [];
  if (record.origin === 'payjoin-receive')
    standing.advice = adviceOnIncoming(standing.outcome, standing.advice, body.summary.signaturesMissing);
  const shown = standing.seenTxid ? { ...body, summary: { ...body.summary, vsize: version.outline.vsize } } : body;
  return viewOf({ ...reviewer, record, body: shown, standing, findings: tidyFindings([...found, ...notes, ...lost]) });
}
