import { hasCode, must, QuorateError } from '../../../shared/errors';
import type { App } from '../context';
import { getLabel, setLabel } from '../labels/store';
import { openSource } from '../node/connection';
import { trySync } from '../sync/sync';
import { finalHexOf } from './export';
import { checkApproved, freshPayment, type OpenPayment, showPayment } from './open';
import { amendPayment, findPayment, PAYMENTS } from './records';

/** Each is also what a node says of a payment that it already has under this or another txid. */
const MAYBE_SENT = ['spent-input', 'replacement-refused', 'fee-too-low', 'broadcast-unknown'];

const REFUSALS = ['spent-input', 'replacement-refused', 'fee-too-low', 'not-final', 'broadcast-refused'];

/** Gives the txid under which the network has the payment. */
async function send(app: App, opened: OpenPayment, hex: string): Promise<string> {
  const { record, review } = opened;
  const txid = must(record.finalTxid);
  const source = await openSource(app);
  // If the process dies during the call, the payment must not read as never sent.
  await app.store.write(async (writer) =>
    amendPayment(writer, await findPayment(writer, record.id), { left: true, attemptedAt: Date.now() }),
  );
  try {
    await source.broadcast({ hex, txid, outputCount: review.outputs.length });
    return txid;
  } catch (error) {
    // Our own node passes on nothing that it refuses. Someone else's server may say one thing and do another.
    if (source.mempool && hasCode(error, ...REFUSALS)) {
      await app.store.write((writer) => amendPayment(writer, record, { attemptedAt: record.attemptedAt }));
    }
    app.emit({ type: 'changed', topic: 'payments' });
    if (hasCode(error, ...MAYBE_SENT)) {
      // The chain tells a repeat from a failure.
      await trySync(app, record.walletId);
      const { confirmations, finalTxid } = await showPayment(app, record.id);
      if (confirmations !== null && finalTxid) return finalTxid;
    }
    const wait = review.findings.find(({ code }) => code === 'path-not-open' || code === 'locktime');
    if (wait && hasCode(error, 'not-final')) {
      throw new QuorateError(error.code, `The node does not take this payment yet. ${wait.message}`, { cause: error });
    }
    throw error;
  }
}

/** Safe to repeat. If the process dies before the last step, the next sync finds the payment all the same. */
export async function broadcastPayment(app: App, id: string): Promise<{ txid: string }> {
  const opened = await freshPayment(app, id);
  checkApproved(app, opened);
  const { walletId } = opened.record;
  const txid = await send(app, opened, finalHexOf(opened));
  await app.store.write(async (writer) => {
    const record = await writer.get(PAYMENTS, walletId, id);
    if (!record) return;
    await writer.put(PAYMENTS, walletId, id, { ...record, broadcastAt: Date.now() });
    if (record.label && !(await getLabel(writer, walletId, 'tx', txid)))
      await setLabel(writer, walletId, 'tx', txid, record.label);
  });
  await trySync(app, walletId);
  app.emit({ type: 'changed', topic: 'payments' });
  return { txid };
}
