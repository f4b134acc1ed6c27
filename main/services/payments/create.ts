import type { Review } from '../../../shared/api/payments';
import { QuorateError } from '../../../shared/errors';
import { withCoinsOf, withProofsOf, withUnknownFieldsOf } from '../../bitcoin/psbt/merge';
import { sameOutput } from '../../bitcoin/psbt/spent';
import { looksLikeProof } from '../../bitcoin/review/shape';
import { txidOf } from '../../bitcoin/transaction/transaction';
import type { Reader, Writer } from '../../store/records';
import type { App } from '../context';
import { readPsbt } from './content';
import { type Desk, openDesk } from './desk';
import { type NewPayment, newRecord } from './draft';
import { judgePayment, type OpenPayment, psbtOf, readPaymentBody, savePayment, withFees } from './open';
import type { PaymentBody, PaymentRecord } from './records';
import { creditSigners } from './sign';

function judgeNew(desk: Desk, payment: NewPayment): Promise<OpenPayment> {
  const record = newRecord(desk.walletId, payment, (outpoint) => desk.book.chain.outputs.has(outpoint));
  return judgePayment(
    desk,
    { record, body: { finalHex: null, outputLabels: payment.outputLabels ?? {} } },
    payment.psbt,
  );
}

/** The fee attack in its first form: the same transaction twice, each time with another input's amount understated. */
function checkSameAmounts(held: OpenPayment, fresh: OpenPayment): void {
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
async function judgeArrival(reader: Reader, desk: Desk, payment: NewPayment): Promise<OpenPayment> {
  const txid = txidOf(payment.psbt.tx);
  const twins: { record: PaymentRecord; body: PaymentBody }[] = [];
  for (const record of desk.book.records) {
    if (record.txid === txid) twins.push({ record, body: await readPaymentBody(reader, record) });
  }
  const sound = twins.filter(({ record }) => !record.blocked);
  const psbt = sound.reduce((proven, { body }) => withProofsOf(proven, psbtOf(body)), payment.psbt);
  const fresh = await judgeNew(desk, { ...payment, psbt });
  if (fresh.record.blocked) {
    const same = twins.find(({ body }) => body.psbt === fresh.body.psbt);
    return same ? judgePayment(desk, same, psbt) : fresh;
  }
  for (const twin of sound) {
    const joined = withUnknownFieldsOf(withCoinsOf(psbtOf(twin.body), psbt), psbt);
    const held = await judgePayment(desk, twin, joined);
    if (held.record.blocked) continue;
    checkSameAmounts(held, fresh);
    return judgePayment(desk, twin, held.judgement.psbt, [{ kind: 'psbt', psbt }]);
  }
  return fresh;
}

/** Runs inside the caller's write, so that choosing the coins and holding them are one step. */
export async function storePayment(app: App, writer: Writer, walletRef: string, payment: NewPayment): Promise<Review> {
  const opened = await judgeArrival(writer, await openDesk(app, writer, walletRef), payment);
  if (looksLikeProof(payment.psbt) && !opened.judgement.inputs.some(({ spent }) => spent?.sats)) {
    throw new QuorateError(
      'not-a-payment',
      'This is a signed message or a health check, not a payment. Add it to the proof that it belongs to.',
    );
  }
  await savePayment(writer, opened);
  await creditSigners(writer, opened);
  app.emit({ type: 'changed', topic: 'payments' });
  return opened.review;
}

export function importPayment(app: App, walletRef: string, content: Uint8Array): Promise<Review> {
  const psbt = readPsbt(content);
  return withFees(app, () =>
    app.store.write((writer) => storePayment(app, writer, walletRef, { psbt, origin: 'imported' })),
  );
}
