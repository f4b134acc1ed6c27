import type { Review } from '../../../shared/api/payments';
import { must, QuorateError } from '../../../shared/errors';
import { excludes } from '../../bitcoin/payment/exclusion';
import { sameRecipients } from '../../bitcoin/payment/grouping';
import { isAlive } from '../../bitcoin/payment/outcome';
import { withCoinsOf, withProofsOf, withUnknownFieldsOf } from '../../bitcoin/psbt/merge';
import { sameOutput } from '../../bitcoin/psbt/spent';
import { looksLikeProof, spendsChallenge } from '../../bitcoin/review/shape';
import { txidOf } from '../../bitcoin/transaction/transaction';
import type { Reader, Writer } from '../../store/records';
import type { App } from '../context';
import { advanceIndexes, nextIndexes } from '../wallets/indexes';
import type { PaymentBook } from './book';
import { readPsbt } from './content';
import { type NewPayment, newRecord } from './new-record';
import {
  afterAskingNode,
  type JudgedPayment,
  judgeVersion,
  type OpenPayment,
  placeInBook,
  psbtOf,
  readPaymentBody,
  savePayment,
} from './open';
import type { PaymentBody, PaymentRecord } from './records';
import { openReviewer, type Reviewer } from './reviewer';
import { creditSigners } from './sign';

/** Other programs stop looking after this many unused addresses. */
const USUAL_GAP = 20;

/** A PSBT made elsewhere is a version of a payment of ours if it pays the same people, and only one of them can confirm. */
function paymentContinuedBy(
  { payments, view }: PaymentBook,
  { outpoints, outline }: PaymentRecord,
): string | undefined {
  return payments.find(({ versions }) => {
    const alike = versions.some(
      (version) => !version.record?.blocked && sameRecipients(version.outline.payouts, must(outline).payouts),
    );
    if (!alike) return false;
    const open = versions.filter((version) => isAlive(version) || version.fate.state === 'confirmed');
    return open.length > 0 && open.every((version) => excludes(outpoints, version, view));
  })?.id;
}

async function judgeNew(reviewer: Reviewer, payment: NewPayment): Promise<JudgedPayment> {
  const { book, walletId } = reviewer;
  const paymentId = payment.paymentId ?? (payment.replaces ? book.find(payment.replaces).payment.id : undefined);
  const unjudged = newRecord(walletId, { ...payment, paymentId }, (outpoint) => book.chain.outputs.has(outpoint));
  const body = { finalHex: null, outputLabels: payment.outputLabels ?? {} };
  const judged = await judgeVersion(reviewer, { record: unjudged, body }, payment.psbt);
  // Later than all before it, even within a millisecond or after the clock was put back.
  const record = { ...judged.record, createdAt: Math.max(unjudged.createdAt, (book.records[0]?.createdAt ?? 0) + 1) };
  if (payment.origin === 'imported' && !record.blocked)
    record.paymentId = paymentContinuedBy(book, record) ?? record.id;
  return { ...judged, record };
}

/** The fee attack in its first form: the same transaction twice, each time with another input's amount understated. */
function checkSameAmounts(held: JudgedPayment, fresh: JudgedPayment): void {
  const index = fresh.judgement.inputs.findIndex(({ spent }, at) => {
    const earlier = held.judgement.inputs[at]?.spent;
    return spent && earlier && !sameOutput(spent, earlier);
  });
  if (index < 0) return;
  throw new QuorateError(
    'amount-mismatch',
    `This is the transaction of payment ${held.record.id}, with another amount for input ${index + 1}. One of the two lies, which can hide a huge fee. Sign neither until the wallet is synced.`,
  );
}

/**
 * A sound PSBT of a transaction that we hold adds to that payment. A faulty one is kept apart, to be shown: it must
 * neither spoil the sound payment nor be excused by it.
 */
async function judgeArrival(reader: Reader, reviewer: Reviewer, payment: NewPayment): Promise<JudgedPayment> {
  const txid = txidOf(payment.psbt.tx);
  const twins: { record: PaymentRecord; body: PaymentBody }[] = [];
  for (const record of reviewer.book.records) {
    if (record.txid !== txid) continue;
    const arrived = { ...record, deleted: null, left: record.left || payment.origin === 'imported' };
    twins.push({ record: arrived, body: await readPaymentBody(reader, record) });
  }
  const sound = twins.filter(({ record }) => !record.blocked);
  const psbt = sound.reduce((proven, { body }) => withProofsOf(proven, psbtOf(body)), payment.psbt);
  const fresh = await judgeNew(reviewer, { ...payment, psbt });
  if (fresh.record.blocked) {
    const same = twins.find(({ body }) => body.psbt === fresh.body.psbt);
    return same ? judgeVersion(reviewer, same, psbt) : fresh;
  }
  for (const twin of sound) {
    const joined = withUnknownFieldsOf(withCoinsOf(psbtOf(twin.body), psbt), psbt);
    const held = await judgeVersion(reviewer, twin, joined);
    if (held.record.blocked) continue;
    checkSameAmounts(held, fresh);
    if (payment.origin === 'retry' && (payment.pathIndex ?? held.judgement.pathIndex) !== held.judgement.pathIndex) {
      throw new QuorateError(
        'not-replaceable',
        'At this fee rate the new version would be the very same transaction as an earlier one, which waits for other signers. Choose a higher rate.',
      );
    }
    return judgeVersion(reviewer, twin, held.judgement.psbt, [{ kind: 'psbt', psbt }]);
  }
  return fresh;
}

/** Judges a PSBT as a version of one of the wallet's payments, or as a new one. It writes nothing. */
export async function openArrival(reader: Reader, reviewer: Reviewer, payment: NewPayment): Promise<OpenPayment> {
  const judged = await judgeArrival(reader, reviewer, payment);
  const worthless = spendsChallenge(payment.psbt) || !judged.judgement.inputs.some(({ spent }) => spent?.sats);
  if (looksLikeProof(payment.psbt) && worthless) {
    throw new QuorateError(
      'not-a-payment',
      'This is a signed message or a health check, not a payment. Add it to the proof that it belongs to.',
    );
  }
  return placeInBook(reviewer, judged);
}

/** A receiving address that a PSBT pays is spoken for. Change is kept apart when it is chosen. */
async function reserveAddresses(writer: Writer, { record, body }: OpenPayment): Promise<void> {
  const indexes = body.summary.outputs.flatMap(({ place }) => (place?.branch === 'receive' ? [place.index] : []));
  if (record.blocked || indexes.length === 0) return;
  const { receive } = await nextIndexes(writer, record.walletId);
  const near = indexes.filter((index) => index >= receive && index < receive + USUAL_GAP);
  if (near.length > 0) await advanceIndexes(writer, record.walletId, { receive: Math.max(...near) + 1 });
}

/** Runs inside the caller's write, so that choosing the coins and holding them are one step. */
export async function storePayment(app: App, writer: Writer, walletRef: string, payment: NewPayment): Promise<Review> {
  const opened = await openArrival(writer, await openReviewer(app, writer, walletRef), payment);
  // Restating adds fields, and what is stored must parse again, or it could be neither shown nor signed.
  psbtOf(opened.body);
  await savePayment(writer, opened);
  await creditSigners(writer, opened);
  await reserveAddresses(writer, opened);
  app.emit({ type: 'changed', topic: 'payments' });
  return opened.review;
}

export function importPayment(app: App, walletRef: string, content: Uint8Array): Promise<Review> {
  const psbt = readPsbt(content);
  return afterAskingNode(app, () =>
    app.store.write((writer) => storePayment(app, writer, walletRef, { psbt, origin: 'imported' })),
  );
}
