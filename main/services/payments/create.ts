import type { Review } from '../../../shared/api/payments';
import { QuorateError } from '../../../shared/errors';
import type { Psbt } from '../../bitcoin/psbt/psbt';
import { withUnknownFieldsOf } from '../../bitcoin/psbt/unknown';
import { looksLikeProof } from '../../bitcoin/review/shape';
import type { Reader, Writer } from '../../store/records';
import type { App } from '../app';
import { readPsbt } from './content';
import { type Desk, openDesk } from './desk';
import { type NewPayment, newRecord } from './draft';
import { judgePayment, type OpenPayment, psbtOf, readBody, savePayment, withFees } from './open';
import { creditSigners } from './sign';

function judgeNew(desk: Desk, payment: NewPayment): Promise<OpenPayment> {
  const record = newRecord(desk.walletId, payment, (outpoint) => desk.ledger.chain.outputs.has(outpoint));
  return judgePayment(
    desk,
    { record, body: { finalHex: null, outputLabels: payment.outputLabels ?? {} } },
    payment.psbt,
  );
}

/**
 * A sound PSBT of a transaction that we hold adds to that payment. A faulty one is kept apart, to be shown: it must
 * neither spoil the sound payment nor be excused by it.
 */
async function joinExisting(reader: Reader, fresh: OpenPayment): Promise<OpenPayment> {
  const { desk, judgement } = fresh;
  for (const record of desk.ledger.records) {
    if (record.txid !== fresh.record.txid || record.blocked !== fresh.record.blocked) continue;
    const body = await readBody(reader, record);
    if (!record.blocked) {
      const psbt = withUnknownFieldsOf(psbtOf(body), judgement.psbt);
      return judgePayment(desk, { record, body }, psbt, [{ kind: 'psbt', psbt: judgement.psbt }]);
    }
    if (body.psbt === fresh.body.psbt) return judgePayment(desk, { record, body }, judgement.psbt);
  }
  return fresh;
}

/** Runs inside the caller's write, so that choosing the coins and holding them are one step. */
export async function storePayment(app: App, writer: Writer, walletRef: string, payment: NewPayment): Promise<Review> {
  const fresh = await judgeNew(await openDesk(app, writer, walletRef), payment);
  if (looksLikeProof(payment.psbt) && !fresh.judgement.inputs.some(({ spent }) => spent?.sats)) {
    throw new QuorateError(
      'not-a-payment',
      'This is a signed message or a health check, not a payment. Add it to the proof that it belongs to.',
    );
  }
  const opened = await joinExisting(writer, fresh);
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

/** What `storePayment` would say of this PSBT by itself. */
export async function reviewUnstored(
  app: App,
  reader: Reader,
  walletRef: string,
  psbt: Psbt,
  facts: Pick<NewPayment, 'pathIndex' | 'dustChangeSats'> = {},
): Promise<Review> {
  return (await judgeNew(await openDesk(app, reader, walletRef), { psbt, origin: 'imported', ...facts })).review;
}
