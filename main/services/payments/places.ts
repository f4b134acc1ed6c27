import type { Knowledge } from '../../bitcoin/review/knowledge';
import type { Wallet } from '../../bitcoin/wallet';
import { type Paid, scriptIndex } from '../wallets/scripts';

export function placeFinder(wallet: Wallet, paid?: Paid): Knowledge['findPlace'] {
  return async (script, upTo) =>
    (await scriptIndex(wallet, { receive: upTo.receive + 1, change: upTo.change + 1 }, paid)).placeOf(script);
}
