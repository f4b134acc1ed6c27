import { z } from 'zod';
import type { Receipt } from '../../../shared/api/coins';
import { must } from '../../../shared/errors';
import { MAX_OWN_FEE_PERCENT } from '../../bitcoin/payjoin/contribute';
import { collection, type Writer } from '../../store/records';
import type { App } from '../context';
import { readChainState } from '../sync/state';
import { loadWallet } from '../wallets/record';

/** In satoshis, by address. */
const REQUESTS = collection('receive-request', z.number());

function stateOf(requestedSats: number | null, confirmedSats: number, waitingSats: number): Receipt['state'] {
  if (confirmedSats + waitingSats === 0) return 'unused';
  if (requestedSats === null) return waitingSats > 0 ? 'waiting' : 'received';
  if (confirmedSats >= requestedSats) return 'paid';
  return confirmedSats + waitingSats >= requestedSats ? 'waiting' : 'short';
}

export function receiptAt(app: App, walletRef: string, address: string): Promise<Receipt> {
  return app.store.read(async (reader) => {
    const { id } = (await loadWallet(reader, walletRef)).record;
    const { outputs, timesPaid, transactions } = await readChainState(app, reader, id);
    const requestedSats = (await reader.get(REQUESTS, id, address)) ?? null;
    const sums = { confirmedSats: 0, waitingSats: 0 };
    for (const coin of timesPaid.has(address) ? outputs.values() : []) {
      if (coin.address !== address) continue;
      const { spentSats, netSats, fromUs } = must(transactions.get(coin.txid));
      // A payjoin's output holds our own coin too, less our share of the fee. We sign one only if it pays what was asked.
      const joined = spentSats > 0 && !fromUs && netSats > 0;
      const asked =
        requestedSats !== null && netSats * 100 >= requestedSats * (100 - MAX_OWN_FEE_PERCENT) ? requestedSats : 0;
      sums[coin.height === null ? 'waitingSats' : 'confirmedSats'] += joined ? Math.max(netSats, asked) : coin.sats;
    }
    return { requestedSats, ...sums, state: stateOf(requestedSats, sums.confirmedSats, sums.waitingSats) };
  });
}

export function storeRequest(writer: Writer, walletId: string, address: string, sats: number | null): Promise<void> {
  return sats ? writer.put(REQUESTS, walletId, address, sats) : writer.delete(REQUESTS, walletId, address);
}
