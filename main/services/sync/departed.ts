import { z } from 'zod';
import type { Wallet } from '../../bitcoin/wallet';
import type { ChainSource } from '../../chain/source';
import { collection, type Reader, type Records, type Writer } from '../../store/records';
import { loadWallet } from '../wallets/record';
import type { Holdings } from './holdings';

/** A transaction that the wallet once saw, and that is now in neither the chain nor the mempool. It may come back. */
const departed = z.object({
  txid: z.string(),
  /** When it was first seen, in seconds since 1970. */
  time: z.number(),
  /** When a sync found it gone, in milliseconds since 1970. */
  leftAt: z.number().default(0),
  inputs: z.array(z.string()),
  /** Ours. */
  outputs: z.array(z.object({ vout: z.number(), sats: z.number(), address: z.string() })),
  netSats: z.number(),
  fromUs: z.boolean(),
  coinbase: z.boolean(),
  /** The height of the tip when the source first said that a confirmed transaction had taken one of its coins. */
  ruledOutAt: z.number().nullable(),
  /** The tip at which the source was last asked. */
  askedAtTip: z.string(),
});
export type Departed = z.infer<typeof departed>;

const DEPARTED = collection('chain-departed', departed);

/** A verdict this deep is not asked for again. */
const SETTLED_DEPTH = 100;

export function readDeparted(reader: Reader, walletId: string): Promise<Map<string, Departed>> {
  return reader.list(DEPARTED, walletId);
}

/** To be called in the write that stores a sync, with the txids that it added, changed or removed. */
export async function recordDepartures(
  writer: Writer,
  walletId: string,
  { before, after }: Record<'before' | 'after', Pick<Holdings, 'transactions'>>,
  changed: readonly string[],
): Promise<void> {
  const back = [...(await readDeparted(writer, walletId)).keys()].filter((txid) => after.transactions.has(txid));
  if (back.length > 0) await writer.delete(DEPARTED, walletId, ...back);
  for (const txid of changed) {
    const gone = after.transactions.has(txid) ? undefined : before.transactions.get(txid);
    if (gone)
      await writer.put(
        DEPARTED,
        walletId,
        txid,
        departed.parse({ ...gone, leftAt: Date.now(), ruledOutAt: null, askedAtTip: '' }),
      );
  }
}

/** Once for each tip, asks about those that spent strangers' coins. Gives whether any verdict changed. */
export async function askAfterDeparted(
  store: Records,
  source: ChainSource,
  { walletId, wallet }: { walletId: string; wallet: Wallet },
): Promise<boolean> {
  const { tip } = source;
  const open = [...(await store.read((reader) => readDeparted(reader, walletId))).values()].filter(
    ({ fromUs, coinbase, ruledOutAt, askedAtTip }) =>
      !fromUs && !coinbase && askedAtTip !== tip.hash && tip.height - (ruledOutAt ?? tip.height) < SETTLED_DEPTH,
  );
  if (open.length === 0 || !source.ruledOut) return false;
  const ruledOut = await source.ruledOut(wallet, open);
  await store.write(async (writer) => {
    // The wallet may have been deleted meanwhile, or the transaction have come back.
    await loadWallet(writer, walletId);
    const txids = open.map(({ txid }) => txid);
    for (const [txid, record] of await writer.getMany(DEPARTED, walletId, txids)) {
      const ruledOutAt = ruledOut.has(txid) ? (record.ruledOutAt ?? tip.height) : null;
      await writer.put(DEPARTED, walletId, txid, { ...record, ruledOutAt, askedAtTip: tip.hash });
    }
  });
  return open.some(({ txid, ruledOutAt }) => ruledOut.has(txid) !== (ruledOutAt !== null));
}
