import { setTimeout as delay } from 'node:timers/promises';
import type { Review } from '../../../shared/api/payments';
import { must, QuorateError } from '../../../shared/errors';
import { checkSize } from '../../../shared/limits';
import { isAlive } from '../../bitcoin/payment/outcome';
import { parsePsbt } from '../../bitcoin/psbt/parse';
import type { Psbt } from '../../bitcoin/psbt/psbt';
import { type Approved, approve } from '../../bitcoin/review/approve';
import type { Returned } from '../../bitcoin/review/gathering';
import type { Judgement } from '../../bitcoin/review/review';
import { timeSlice } from '../../bitcoin/time-slice';
import { fromBase64 } from '../../bitcoin/transaction/bytes';
import type { Reader, Writer } from '../../store/records';
import type { App } from '../context';
import type { PaymentBook } from './book';
import { askNode } from './mempool';
import { withJudgement } from './new-record';
import { present } from './present';
import {
  amendPayment,
  findPayment,
  noSuchPayment,
  PAYMENT_BODIES,
  PAYMENTS,
  type PaymentBody,
  type PaymentRecord,
} from './records';
import { openReviewer, type Reviewer } from './reviewer';
import { seenTxidOf } from './versions';

/** A version of a payment, judged just now. `record` and `body` are what to store if it has changed. */
export interface OpenPayment {
  reviewer: Reviewer;
  /** With this version in it. */
  book: PaymentBook;
  record: PaymentRecord;
  body: PaymentBody;
  judgement: Judgement;
  review: Review;
}

const NODE_WAIT_MS = 200;

type Stored = { record: PaymentRecord; body: Pick<PaymentBody, 'finalHex' | 'outputLabels' | 'earlierAttempts'> };
export type JudgedPayment = Pick<OpenPayment, 'record' | 'body' | 'judgement'>;

/** Reviews `psbt` as the version `stored`, with any replies from signers. It writes nothing. */
export async function judgeVersion(
  reviewer: Reviewer,
  stored: Stored,
  psbt: Psbt,
  returned: Returned[] = [],
): Promise<JudgedPayment> {
  const { pathIndex, origin } = stored.record;
  const judgement = await reviewer.judge(psbt, await seenTxidOf(reviewer.book, stored.record), {
    pathIndex,
    returned,
    earlierAttempts: stored.body.earlierAttempts,
    othersPayFee: origin === 'payjoin-receive',
  });
  return { ...withJudgement(stored.record, stored.body, judgement), judgement };
}

/** Sets a judged version among the wallet's payments. */
export async function placeInBook(reviewer: Reviewer, judged: JudgedPayment): Promise<OpenPayment> {
  const book = await reviewer.book.with(judged.record);
  const { findings, psbt } = judged.judgement;
  const review = await present(reviewer, book, judged, { findings, tx: psbt.tx });
  return { ...judged, reviewer, book, review };
}

export async function readPaymentBody(reader: Reader, { walletId, id }: PaymentRecord): Promise<PaymentBody> {
  return must(await reader.get(PAYMENT_BODIES, walletId, id), "a payment's body");
}

export function psbtOf(body: PaymentBody): Psbt {
  return parsePsbt(fromBase64(body.psbt));
}

export async function judgeStored(
  reviewer: Reviewer,
  stored: { record: PaymentRecord; body: PaymentBody },
  returned: Returned[] = [],
): Promise<OpenPayment> {
  return placeInBook(reviewer, await judgeVersion(reviewer, stored, psbtOf(stored.body), returned));
}

async function readShown(
  app: App,
  reader: Reader,
  id: string,
): Promise<{ reviewer: Reviewer; record: PaymentRecord; body: PaymentBody }> {
  const record = await findPayment(reader, id);
  const reviewer = await openReviewer(app, reader, record.walletId);
  if (reviewer.book.find(id).version.id === null) throw noSuchPayment(id);
  return { reviewer, record, body: await readPaymentBody(reader, record) };
}

export async function openPayment(
  app: App,
  reader: Reader,
  id: string,
  returned: Returned[] = [],
): Promise<OpenPayment> {
  const { reviewer, ...stored } = await readShown(app, reader, id);
  return judgeStored(reviewer, stored, returned);
}

export async function savePayment(writer: Writer, { record, body }: JudgedPayment): Promise<void> {
  // Signatures make it longer, and what is stored must parse again.
  checkSize('transaction', Buffer.byteLength(body.psbt, 'base64'));
  await writer.put(PAYMENTS, record.walletId, record.id, record);
  await writer.put(PAYMENT_BODIES, record.walletId, record.id, body);
}

/** One that is over is shown from its last review, so a long history costs no signature checks. */
async function reviewOf(reviewer: Reviewer, record: PaymentRecord, body: PaymentBody): Promise<Review> {
  const { state } = reviewer.book.find(record.id).version.fate;
  const over = state === 'ruled-out' || (state === 'confirmed' && body.summary.complete);
  if (over && !record.blocked) return present(reviewer, reviewer.book, { record, body });
  return (await judgeStored(reviewer, { record, body })).review;
}

/** Asks the node first, which the review inside the transaction cannot do. */
export async function afterAskingNode<T>(app: App, work: () => Promise<T>): Promise<T> {
  const asked = askNode(app);
  // A silent node must not hold up the window. Its answer, if it comes, counts in the next review.
  await (app.host.shell === 'cli' ? asked : Promise.race([asked, delay(NODE_WAIT_MS)]));
  return work();
}

export function showPayment(app: App, id: string): Promise<Review> {
  return afterAskingNode(app, () =>
    app.store.read(async (reader) => {
      const { reviewer, record, body } = await readShown(app, reader, id);
      return reviewOf(reviewer, record, body);
    }),
  );
}

export function showPayments(
  app: App,
  walletRef: string,
  unpaid = false,
): Promise<Record<'payments' | 'stillValid', Review[]>> {
  return afterAskingNode(app, () =>
    app.store.read(async (reader) => {
      const reviewer = await openReviewer(app, reader, walletRef);
      const { book, walletId } = reviewer;
      const records = book.records.filter(({ id }) => !unpaid || book.find(id).payment.outcome !== 'paid');
      const bodies = await reader.getMany(
        PAYMENT_BODIES,
        walletId,
        records.map(({ id }) => id),
      );
      const lists = { payments: [] as Review[], stillValid: [] as Review[] };
      const slice = timeSlice();
      for (const record of records) {
        const { payment, version } = book.find(record.id);
        // Beside a version that is shown, a deleted one stands in the timeline.
        const forgotten = version.complete && isAlive(version) && payment.versions.every(({ id }) => id === null);
        const list = version.id === null ? forgotten && lists.stillValid : lists.payments;
        if (list) list.push(await reviewOf(reviewer, record, must(bodies.get(record.id))));
        if (slice.due()) await slice.rest();
      }
      return lists;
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
  return afterAskingNode(app, () => app.store.read((reader) => openPayment(app, reader, id)));
}

/** For a PSBT that is about to leave Quorate. That is stored first, since signatures may then be made without us. */
export async function releasePayment(app: App, id: string): Promise<OpenPayment & { approved: Approved }> {
  const opened = await freshPayment(app, id);
  const approved = checkApproved(app, opened);
  if (!opened.record.left) {
    await app.store.write(async (writer) => amendPayment(writer, await findPayment(writer, id), { left: true }));
  }
  return { ...opened, approved };
}
