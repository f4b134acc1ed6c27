import { hasCode, QuorateError } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import { fromHex } from '../../bitcoin/hash';
import { outpointOf, parseTransaction } from '../../bitcoin/transaction/transaction';
import type { SignedTransaction } from '../../chain/source';
import type { App, Call } from '../context';
import { openSource } from '../node/connection';
import { deletePayment, findPayment, PAYMENTS } from '../payments/records';
import { chainState } from '../sync/state';
import { trySync } from '../sync/sync';
import { ORIGINALS } from './records';

const UNPAID: Finding = {
  code: 'payjoin-unpaid',
  severity: 'warn',
  message:
    'The sender has spent its coins in another transaction, so neither this payjoin nor its original will arrive. Delete it to free our coin.',
};

/** The joint transaction's draft goes, and frees our coin. The original stays due until it is mined, since it may be evicted. */
export async function afterFallback(app: App, walletId: string, paymentId: string | null): Promise<void> {
  if (paymentId) {
    await app.store.write(async (writer) => {
      await deletePayment(writer, walletId, paymentId);
      const original = await writer.get(ORIGINALS, walletId, paymentId);
      if (original) await writer.put(ORIGINALS, walletId, paymentId, { ...original, dueAt: 0 });
    });
    app.emit({ type: 'changed', topic: 'payments' });
  }
  await trySync(app, walletId);
}

/** At the user's request, before it is due. */
export async function broadcastOriginal(app: App, { id }: { id: string }, { signal }: Call): Promise<{ txid: string }> {
  const { record, original } = await app.store.read(async (reader) => {
    const found = await findPayment(reader, id);
    return { record: found, original: await reader.get(ORIGINALS, found.walletId, found.id) };
  });
  if (!original)
    throw new QuorateError('payjoin-not-possible', 'This payment is not a payjoin that this wallet received.');
  await (await openSource(app, { signal })).broadcast(original);
  await afterFallback(app, record.walletId, record.id);
  return { txid: original.txid };
}

export function postponeFallback(app: App, walletId: string, paymentId: string, dueAt: number): Promise<void> {
  return app.store.write(async (writer) => {
    const original = await writer.get(ORIGINALS, walletId, paymentId);
    if (original) await writer.put(ORIGINALS, walletId, paymentId, { ...original, dueAt });
  });
}

/** The wallet's transaction that spends a coin of the original: itself, the payjoin, or the sender's replacement. */
async function spenderOf(
  app: App,
  walletId: string,
  hex: string,
): Promise<{ txid: string; height: number | null } | undefined> {
  const { spentBy, transactions } = await chainState(app, walletId);
  const [txid] = parseTransaction(fromHex(hex)).inputs.flatMap((input) => spentBy.get(outpointOf(input)) ?? []);
  return txid === undefined ? undefined : transactions.get(txid);
}

function giveUp(app: App, walletId: string, paymentId: string): Promise<void> {
  return app.store.write(async (writer) => {
    const record = await writer.get(PAYMENTS, walletId, paymentId);
    if (record) await writer.put(PAYMENTS, walletId, paymentId, { ...record, notes: [...record.notes, UNPAID] });
    await writer.delete(ORIGINALS, walletId, paymentId);
    app.emit({ type: 'changed', topic: 'payments' });
  });
}

async function settle(app: App, walletId: string, paymentId: string, original: SignedTransaction): Promise<void> {
  const spender = await spenderOf(app, walletId, original.hex);
  if (spender) {
    const drafted = await app.store.read((reader) => reader.get(PAYMENTS, walletId, paymentId));
    if (drafted && spender.txid === original.txid) await afterFallback(app, walletId, paymentId);
    // Until it is mined it may still be evicted, and then the original is all that we have.
    if (spender.height !== null) await app.store.write((writer) => writer.delete(ORIGINALS, walletId, paymentId));
    return;
  }
  try {
    await (await openSource(app, { patient: false })).broadcast(original);
  } catch (error) {
    if (!hasCode(error, 'spent-input')) throw error;
    // The payjoin itself may have been mined since the sync.
    const source = await openSource(app, { patient: false });
    const current = !source.catchingUp && source.tip.hash === (await chainState(app, walletId)).tip?.hash;
    if (current && !(await spenderOf(app, walletId, original.hex))) await giveUp(app, walletId, paymentId);
    return;
  }
  await afterFallback(app, walletId, paymentId);
}

/**
 * Broadcasts the originals that are overdue, to be called after a sync. A sender that takes our proposal and then does
 * nothing would otherwise have paid nothing, and hold our coin, once the process that answered it has ended.
 */
export async function settleFallbacks(app: App, walletId: string): Promise<void> {
  for (const [paymentId, original] of await app.store.read((reader) => reader.list(ORIGINALS, walletId))) {
    if (original.dueAt > Date.now()) continue;
    try {
      await settle(app, walletId, paymentId, original);
    } catch (error) {
      // The next sync tries again.
      if (!(error instanceof QuorateError)) throw error;
      app.log.note('payjoin fallback not broadcast', error);
    }
  }
}
