import { z } from 'zod';
import type { Receipt } from '../../../shared/api/coins';
import { must } from '../../../shared/errors';
import { MAX_OWN_FEE_PERCENT } from '../../bitcoin/payjoin/contribute';
import { collection, type Reader, type Writer } from '../../store/records';
import type { App } from '../context';
import { type ChainState, readChainState } from '../sync/state';
import { loadWallet } from '../wallets/record';

/** In satoshis, by address. */
const REQUESTS = collection('receive-request', z.number());

function stateOf(requestedSats: number | null, confirmedSats: number, waitingSats: number): Receipt['state'] {
  if (confirmedSats + waitingSats === 0) return 'unused';
  if (requestedSats === null) return waitingSats > 0 ? 'waiting' : 'received';
  if (confirmedSats >= requestedSats) return 'paid';
  return confirmedSats + waitingSats >= requestedSats ? 'waiting' : 'short';
}

/** One for each address, in the same order. */
export async function readReceipts(
  reader: Reader,
  walletId: string,
  { outputs, transactions }: ChainState,
  addresses: readonly string[],
): Promise<Receipt[]> {
  const requests = await reader.getMany(REQUESTS, walletId, addresses);
  const sumsAt = new Map(addresses.map((address) => [address, { confirmedSats: 0, waitingSats: 0 }]));
  for (const coin of outputs.values()) {
    const sums = sumsAt.get(coin.address);
    if (!sums) continue;
    const requestedSats = requests.get(coin.address) ?? 0;
    const { spentSats, netSats, fromUs } = must(transactions.get(coin.txid));
    // A payjoin's output holds our own coin too, less our share of the fee. We sign one only if it pays what was asked.
    const joined = spentSats > 0 && !fromUs && netSats > 0;
    const asked = netSats * 100 >= requestedSats * (100 - MAX_OWN_FEE_PERCENT) ? requestedSats : 0;
    sums[coin.height === null ? 'waitingSats' : 'confirmedSats'] += joined ? Math.max(netSats, asked) : coin.sats;
  }
  return addresses.map((address) => {
    const [requestedSats, sums] = [requests.get(address) ?? null, must(sumsAt.get(address))];
    return { requestedSats, ...sums, state: stateOf(requestedSats, sums.confirmedSats, sums.waitingSats) };
  });
}

export function receiptAt(app: App, walletRef: string, address: string): Promise<Receipt> {
  return app.store.read(async (reader) => {
    const { id } = (await loadWallet(reader, walletRef)).record;
    return must((await readReceipts(reader, id, await readChainState(app, reader, id), [address]))[0]);
  });
}

export function storeRequest(writer: Writer, walletId: string, address: string, sats: number | null): Promise<void> {
  return sats ? writer.put(REQUESTS, walletId, address, sats) : writer.delete(REQUESTS, walletId, address);
}
