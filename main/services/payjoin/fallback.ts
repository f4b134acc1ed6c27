import { QuorateError } from '../../../shared/errors';
import { broadcast } from '../../node/broadcast';
import type { App, Call } from '../app';
import { trySync } from '../chain/sync';
import { connectNode } from '../node/connection';
import { deletePayment, findPayment } from '../payments/records';
import { ORIGINALS } from './records';

/** The joint transaction can no longer be finished, so its draft goes, and frees our coin. */
export async function afterFallback(app: App, walletId: string, paymentId: string | null): Promise<void> {
  if (paymentId) {
    await app.store.write(async (writer) => {
      await deletePayment(writer, walletId, paymentId);
      await writer.delete(ORIGINALS, walletId, paymentId);
    });
    app.emit({ type: 'changed', topic: 'payments' });
  }
  await trySync(app, walletId);
}

/** For a payjoin that outlived the process which received it. */
export async function broadcastOriginal(app: App, { id }: { id: string }, { signal }: Call): Promise<{ txid: string }> {
  const { record, original } = await app.store.read(async (reader) => {
    const found = await findPayment(reader, id);
    return { record: found, original: await reader.get(ORIGINALS, found.walletId, found.id) };
  });
  if (!original)
    throw new QuorateError('payjoin-not-possible', 'This payment is not a payjoin that this wallet received.');
  await broadcast(await connectNode(app, { signal }), original);
  await afterFallback(app, record.walletId, record.id);
  return { txid: original.txid };
}
