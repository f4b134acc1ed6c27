import type { Owns } from '../../bitcoin/payjoin/proposal';
import { LOOKAHEAD } from '../../chain/watch';
import type { Reader } from '../../store/records';
import type { Funds } from '../payments/build/funds';
import { nextIndexes } from '../wallets/indexes';
import { scriptIndex } from '../wallets/scripts';

/** Knows the wallet's coins by outpoint and, in case the last sync missed one, by script. */
export async function ownership(reader: Reader, { wallet, record, chain }: Funds): Promise<Owns> {
  const next = await nextIndexes(reader, record.id);
  const scripts = await scriptIndex(wallet, { receive: next.receive + LOOKAHEAD, change: next.change + LOOKAHEAD });
  return (outpoint, script) => chain.outputs.has(outpoint) || scripts.placeOf(script) !== undefined;
}
