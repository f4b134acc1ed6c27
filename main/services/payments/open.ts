import { setTimeout as delay } from 'node:timers/promises';
import type { Review } from '../../../shared/api/payments';
import { must, QuorateError } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import { parsePsbt } from '../../bitcoin/psbt/parse';
import type { Psbt } from '../../bitcoin/psbt/psbt';
import { type Approved, approve } from '../../bitcoin/review/approve';
import type { Returned } from '../../bitcoin/review/gathering';
import { rivalFindings } from '../../bitcoin/review/inputs';
import type { Judgement } from '../../bitcoin/review/review';
import { tidyFindings } from '../../bitcoin/review/words';
import { timeSlice } from '../../bitcoin/time-slice';
import { fromBase64 } from '../../bitcoin/transaction/bytes';
import type { Reader, Writer } from '../../store/records';
import type { App } from '../context';
import { knownFees } from '../node/fees';
import { type Desk, openDesk } from './desk';
import { withJudgement } from './draft';
import { findPayment, PAYMENT_BODIES, PAYMENTS, type PaymentBody, type PaymentRecord } from './records';
import type { Standing } from './status';
import { viewOf } from './view';

/** A payment, judged just now. `record` and `body` are what to store if it has changed. */
export interface OpenPayment {
  desk: Desk;
  record: PaymentRecord;
  body: PaymentBody;
  judgement: Judgement;
  review: Review;
}

const FEE_WAIT_MS = 200;

const LOST_COIN: Finding = {
  code: 'missing-input',
  severity: 'warn',
  message:
    'A coin that this payment spends is gone: the transaction that paid it was replaced or undone. Unless that comes back, make the payment again.',
};

function present(desk: Desk, record: PaymentRecord, body: PaymentBody, standing: Standing, found: Finding[]): Review {
  // An address is not reused by the payment that used it first, nor by a replacement of that payment.
  const moot = standing.seenTxid || record.replaces ? ['address-reuse'] : [];
  const findings = tidyFindings([...found, ...record.notes, ...(standing.lostCoin ? [LOST_COIN] : [])]);
  const replacedBy = desk.replacements.get(record.id) ?? [];
  return viewOf({
    ...desk,
    record,
    body,
    standing,
    replacedBy,
    findings: findings.filter(({ code }) => !moot.includes(code)),
  });
}

/** Reviews `psbt` as the payment of `stored`, with any replies from signers. It writes nothing. */
export async function judgePayment(
  desk: Desk,
  stored: { record: PaymentRecord; body: Pick<PaymentBody, 'finalHex' | 'outputLabels'> },
  psbt: Psbt,
  returned: Returned[] = [],
): Promise<OpenPayment> {
  const { seenTxid } = await desk.book.standingOf(stored.record);
  const { pathIndex, origin } = stored.record;
  const judgement = await desk.judge(psbt, seenTxid, {
    pathIndex,
    returned,
    othersPayFee: origin === 'payjoin-receive',
  });
  const { record, body } = withJudgement(stored.record, stored.body, judgement);
  const review = present(desk, record, body, await desk.book.standingOf(record), judgement.findings);
  return { desk, record, body, judgement, review };
}

export async function readPaymentBody(reader: Reader, { walletId, id }: PaymentRecord): Promise<PaymentBody> {
  return must(await reader.get(PAYMENT_BODIES, walletId, id), "a payment's body");
}

export function psbtOf(body: PaymentBody): Psbt {
  return parsePsbt(fromBase64(body.psbt));
}

export async function openPayment(
  app: App,
  reader: Reader,
  id: string,
  returned: Returned[] = [],
): Promise<OpenPayment> {
  const record = await findPayment(reader, id);
  const body = await readPaymentBody(reader, record);
  return judgePayment(await openDesk(app, reader, record.walletId), { record, body }, psbtOf(body), returned);
}

export async function savePayment(writer: Writer, { record, body }: OpenPayment): Promise<void> {
  // What is stored must parse again, or the payment could be neither shown nor signed.
  psbtOf(body);
  await writer.put(PAYMENTS, record.walletId, record.id, record);
  await writer.put(PAYMENT_BODIES, record.walletId, record.id, body);
}

/** One that is over is shown from its last review, so a long history costs no signature checks. */
async function reviewOf(desk: Desk, record: PaymentRecord, body: PaymentBody): Promise<Review> {
  const standing = await desk.book.standingOf(record);
  const over = standing.status === 'conflicted' || (standing.status === 'confirmed' && body.summary.complete);
  if (!over || record.blocked) return (await judgePayment(desk, { record, body }, psbtOf(body))).review;
  return present(
    desk,
    record,
    body,
    standing,
    rivalFindings(record.outpoints, desk.rivalsOf(record.txid, standing.seenTxid)),
  );
}

/** Asks the node for its fee estimate first, which the review inside the transaction cannot do. */
export async function withFees<T>(app: App, work: () => Promise<T>): Promise<T> {
  const asked = knownFees(app);
  // A silent node must not hold up the window. Its answer, if it comes, counts in the next review.
  await (app.host.shell === 'cli' ? asked : Promise.race([asked, delay(FEE_WAIT_MS)]));
  return work();
}

export function showPayment(app: App, id: string): Promise<Review> {
  return withFees(app, () =>
    app.store.read(async (reader) => {
      const record = await findPayment(reader, id);
      return reviewOf(await openDesk(app, reader, record.walletId), record, await readPaymentBody(reader, record));
    }),
  );
}

export function showPayments(app: App, walletRef: string): Promise<Review[]> {
  return withFees(app, () =>
    app.store.read(async (reader) => {
      const desk = await openDesk(app, reader, walletRef);
      const bodies = await reader.list(PAYMENT_BODIES, desk.walletId);
      const reviews: Review[] = [];
      const slice = timeSlice();
      for (const record of desk.book.records) {
        reviews.push(await reviewOf(desk, record, must(bodies.get(record.id))));
        if (slice.due()) await slice.rest();
      }
      return reviews;
    }),
  );
}

/** The gate before signing, exporting and broadcasting. A script reads the warnings for itself; a window must ask. */
export function checkApproved(app: App, { judgement, review }: OpenPayment): Approved {
  const approved = approve(judgement);
  const sent = review.status === 'broadcast' || review.status === 'confirmed';
  if (app.host.shell === 'cli' || review.acknowledged || sent) return approved;
  const codes = [...new Set(review.findings.filter(({ severity }) => severity === 'warn').map(({ code }) => code))];
  throw new QuorateError('unacknowledged', 'This payment has warnings. Read and acknowledge them first.', {
    details: { codes },
  });
}

export function freshPayment(app: App, id: string): Promise<OpenPayment> {
  return withFees(app, () => app.store.read((reader) => openPayment(app, reader, id)));
}

export async function approvedPayment(app: App, id: string): Promise<Approved> {
  return checkApproved(app, await freshPayment(app, id));
}
