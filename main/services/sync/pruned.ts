import { must } from '../../../shared/errors';
import { fromHex } from '../../bitcoin/hash';
import type { Wallet } from '../../bitcoin/wallet';
import { type BlockHeader, headerAt } from '../../chain/core/blocks';
import { splitOutpoint, unspentOutputs } from '../../chain/core/mempool';
import type { Watched } from '../../chain/core/watch/coverage';
import { mempoolSpenders, minedSpenders, type Spender, scanCoins } from '../../chain/core/watch/old-coins';
import type { Digest } from './records';
import { storeRaw, type Update } from './update';

/** Adds the coins from before `scannedFrom`, each as a transaction of which only that output is known. */
export async function addOldCoins(
  update: Update,
  wallet: Wallet,
  watched: Watched,
  scannedFrom: number,
): Promise<void> {
  const { watch, digester, digests, task } = update;
  const headers = new Map<number, BlockHeader>();
  for (const { txid, vout, scriptPubKey, amount, height, coinbase } of await scanCoins(watch, wallet, watched, task)) {
    const known = digests.get(txid);
    if (height >= scannedFrom || known?.outputs.some((output) => output.vout === vout)) continue;
    const script = fromHex(scriptPubKey);
    const place = await digester.find(script);
    if (!place) continue;
    const header = headers.get(height) ?? (await headerAt(watch, height));
    headers.set(height, header);
    const bare = { txid, order: 0, inputs: [], payees: [], totalOutSats: 0, vsize: 0, coinbase };
    const outputs = [
      ...(known?.outputs ?? []),
      { vout, sats: amount, address: must(digester.addressOf(script)), place },
    ];
    digests.set(txid, { ...bare, ...known, block: { height, hash: header.hash }, time: header.time, outputs });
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
      digests.set(spender.txid, await digester.digest(spender, spender.bytes, digests, true));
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
  before: ReadonlyMap<string, Digest>,
  { scannedFrom, minedSince }: { scannedFrom: number; minedSince: number | null },
): Promise<void> {
  const { watch, digests } = update;
  const coins = unwatchedCoins(digests, scannedFrom);
  await addSpenders(update, await mempoolSpenders(watch, coins), before);
  if (minedSince === null) return;

  const unspent = await unspentOutputs(watch, coins, { mempool: false });
  const spent = coins.filter((outpoint) => !unspent.has(outpoint));
  const from = Math.max(minedSince, watch.info.pruneHeight ?? 0);
  await addSpenders(update, await minedSpenders(watch, spent, from), before);
  for (const outpoint of unwatchedCoins(digests, scannedFrom)) {
    if (unspent.has(outpoint)) continue;
    const { txid, vout } = splitOutpoint(outpoint);
    const digest = must(digests.get(txid));
    const outputs = digest.outputs.map((output) => (output.vout === vout ? { ...output, gone: true } : output));
    digests.set(txid, { ...digest, outputs });
  }
}
