import { must } from '../../../shared/errors';
import { fromHex } from '../../bitcoin/hash';
import type { LastIndexes, OldCoins, Spender } from '../../chain/watch';
import type { Digest } from './records';
import { storeRaw, type Update } from './update';

/** Adds the coins from before `scannedFrom`, each as a transaction of which only that output is known. */
export async function addOldCoins(
  { digester, digests, task }: Update,
  oldCoins: OldCoins,
  upTo: LastIndexes,
  scannedFrom: number,
): Promise<void> {
  for (const { txid, vout, scriptHex, sats, block, time, coinbase } of await oldCoins.find(upTo, scannedFrom, task)) {
    const known = digests.get(txid);
    if (known?.outputs.some((output) => output.vout === vout)) continue;
    const script = fromHex(scriptHex);
    const place = await digester.find(script);
    if (!place) continue;
    const bare = { txid, order: 0, inputs: [], payees: [], totalOutSats: 0, vsize: 0, coinbase };
    const outputs = [...(known?.outputs ?? []), { vout, sats, address: must(digester.addressOf(script)), place }];
    digests.set(txid, { ...bare, ...known, block, time, outputs });
  }
}

/** Our outputs that the node's wallet never saw, less those that a confirmed transaction is known to have spent. */
function unwatchedCoins(digests: ReadonlyMap<string, Digest>, scannedFrom: number): string[] {
  const spent = new Set([...digests.values()].flatMap(({ block, inputs }) => (block ? inputs : [])));
  return [...digests.values()]
    .flatMap(({ txid, block, outputs }) =>
      block && block.height < scannedFrom ? outputs.flatMap(({ vout, gone }) => (gone ? [] : `${txid}:${vout}`)) : [],
    )
    .filter((outpoint) => !spent.has(outpoint));
}

async function addSpenders(update: Update, spenders: Spender[], before: ReadonlyMap<string, Digest>): Promise<void> {
  const { digests, digester } = update;
  const raw = new Map<string, Buffer>();
  for (const spender of spenders) {
    const known = digests.get(spender.txid) ?? before.get(spender.txid);
    if (known && known.block?.hash === spender.block?.hash) {
      digests.set(spender.txid, known);
    } else {
      digests.set(spender.txid, await digester.digest(digester.read(spender, spender.bytes), digests, true));
      raw.set(spender.txid, spender.bytes);
    }
  }
  await storeRaw(update, raw);
}

/**
 * The node's wallet does not notice a spend of an old coin unless it has change, so each is asked after. Blocks are
 * searched from `minedSince`, which is null when none has come since the last sync.
 */
export async function followOldCoins(
  update: Update,
  oldCoins: OldCoins,
  before: ReadonlyMap<string, Digest>,
  { scannedFrom, minedSince }: { scannedFrom: number; minedSince: number | null },
): Promise<void> {
  const { digests } = update;
  const coins = unwatchedCoins(digests, scannedFrom);
  await addSpenders(update, await oldCoins.mempoolSpenders(coins), before);
  if (minedSince === null) return;

  const { spent, spenders } = await oldCoins.minedSpenders(coins, minedSince);
  await addSpenders(update, spenders, before);
  const unexplained = new Set(unwatchedCoins(digests, scannedFrom));
  for (const outpoint of spent) {
    if (!unexplained.has(outpoint)) continue;
    const digest = must(digests.get(outpoint.slice(0, 64)));
    const outputs = digest.outputs.map((output) =>
      `${digest.txid}:${output.vout}` === outpoint ? { ...output, gone: true } : output,
    );
    digests.set(digest.txid, { ...digest, outputs });
  }
}
