/** Tells the window what a sync found, each thing once, also across a restart. */
import { z } from 'zod';
import { totalSats } from '../../../shared/amounts';
import type { Notice } from '../../../shared/api/daily';
import { isDelayed } from '../../../shared/policy-words';
import { collection } from '../../store/records';
import { dueIn } from '../books/openings';
import type { App } from '../context';
import { type Funds, loadFunds } from '../payments/build/funds';
import { readSummary } from '../sync/records';
import { loadWallet } from '../wallets/record';

/** How things stood when the wallet was last looked at. */
const mark = z.object({
  revision: z.string(),
  height: z.number(),
  pending: z.array(z.string()),
  /** Of the payments that have not come to an end. */
  outcomes: z.record(z.string(), z.string()),
  dueCount: z.number(),
});
type Mark = z.infer<typeof mark>;
const MARKS = collection('notice-mark', mark);

type News = Pick<Notice, 'kind' | 'sats'>;

function arrivals({ chain }: Funds, before: Mark): News[] {
  const sums = { incoming: 0, received: 0 };
  const told = new Set(before.pending);
  for (const { txid, netSats, height } of chain.transactions.values()) {
    if (netSats <= 0) continue;
    if (height === null && !told.has(txid)) sums.incoming += netSats;
    if (height !== null && height > before.height) sums.received += netSats;
  }
  return (['incoming', 'received'] as const).flatMap((kind) => (sums[kind] > 0 ? [{ kind, sats: sums[kind] }] : []));
}

function settlements({ book, chain }: Funds, before: Mark): News[] {
  return book.payments.flatMap(({ id, outcome, versions }): News[] => {
    const paying = versions.find(({ fate }) => fate.state === 'confirmed') ?? versions.find(({ pays }) => pays);
    const sats = totalSats(paying?.outline.payouts ?? []);
    if (outcome === 'unsettled') return before.outcomes[id] === outcome ? [] : [{ kind: outcome, sats }];
    const seen = chain.transactions.get(paying?.seenTxid ?? '');
    return outcome === 'paid' && seen && seen.netSats < 0 && (seen.height ?? 0) > before.height
      ? [{ kind: outcome, sats }]
      : [];
  });
}

export async function announce(app: App, walletId: string): Promise<void> {
  const found = await app.store.read(async (reader) => {
    const { revision, tip, pending, scan, nodeCatchingUp } = await readSummary(reader, walletId);
    const before = await reader.get(MARKS, walletId, '');
    if (!tip || scan === 'needed' || nodeCatchingUp) return null;
    const locked = (await loadWallet(reader, walletId)).wallet.paths.some(isDelayed);
    if (before?.revision === revision && (!locked || before.height === tip.height)) return null;
    const funds = await loadFunds(app, reader, walletId);
    const due = dueIn(funds);
    const open = funds.book.payments.filter(({ outcome }) => outcome !== 'paid' && outcome !== 'void');
    const outcomes = Object.fromEntries(open.map(({ id, outcome }) => [id, outcome]));
    // The first look finds a wallet's whole past, which is no news.
    const news = before ? [...arrivals(funds, before), ...settlements(funds, before)] : [];
    if (due.count > (before?.dueCount ?? 0)) news.push({ kind: 'lock-due', sats: due.sats });
    const now = { revision, height: tip.height, pending, outcomes, dueCount: due.count };
    return { before, now, news, walletName: funds.record.name };
  });
  if (!found) return;
  const { before, now, news, walletName } = found;
  const first = await app.store.write(async (writer) => {
    // Two syncs may end together, and the wallet may be deleted meanwhile.
    const held = await writer.get(MARKS, walletId, '');
    if (held?.revision !== before?.revision || held?.height !== before?.height) return false;
    await loadWallet(writer, walletId);
    await writer.put(MARKS, walletId, '', now);
    return true;
  });
  for (const each of first ? news : []) app.emit({ type: 'notice', notice: { ...each, walletId, walletName } });
}
