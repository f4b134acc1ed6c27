import { z } from 'zod';
import type { Receipt } from '../../../shared/api/coins';
import { collection } from '../../store/records';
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
    const { outputs, timesPaid } = await readChainState(app, reader, id);
    const sums = { confirmedSats: 0, waitingSats: 0 };
    for (const coin of timesPaid.has(address) ? outputs.values() : []) {
      if (coin.address === address) sums[coin.height === null ? 'waitingSats' : 'confirmedSats'] += coin.sats;
    }
    const requestedSats = (await reader.get(REQUESTS, id, address)) ?? null;
    return { requestedSats, ...sums, state: stateOf(requestedSats, sums.confirmedSats, sums.waitingSats) };
  });
}

export function rememberRequest(app: App, walletRef: string, address: string, sats: number | null): Promise<void> {
  return app.store.write(async (writer) => {
    const { id } = (await loadWallet(writer, walletRef)).record;
    await (sats ? writer.put(REQUESTS, id, address, sats) : writer.delete(REQUESTS, id, address));
  });
}
