import { z } from 'zod';
import { LINEAGE_LIMITS, type MempoolLimits, type WaitingTransaction } from '../../bitcoin/spend/mempool';
import type { UnspentOutput } from '../source';
import type { Connection } from './connection';
import { btcAsSats, count, hash } from './replies';

/** Ancestor and descendant figures include the transaction itself. */
export interface MempoolEntry {
  vsize: number;
  feeSats: number;
  ancestorCount: number;
  ancestorVsize: number;
  ancestorFeeSats: number;
  descendantVsize: number;
  descendantFeeSats: number;
}

/** `prioritisetransaction` can take a package's fee below zero. */
const packageFee = z.union([
  btcAsSats,
  z
    .number()
    .negative()
    .transform(() => 0),
]);

const entry = z
  .object({
    vsize: count,
    ancestorcount: count,
    ancestorsize: count,
    descendantsize: count,
    fees: z.object({ base: btcAsSats, ancestor: packageFee, descendant: packageFee }),
  })
  .transform(
    ({ vsize, ancestorcount, ancestorsize, descendantsize, fees }): MempoolEntry => ({
      vsize,
      feeSats: fees.base,
      ancestorCount: ancestorcount,
      ancestorVsize: ancestorsize,
      ancestorFeeSats: fees.ancestor,
      descendantVsize: descendantsize,
      descendantFeeSats: fees.descendant,
    }),
  );

const txOut = z.object({ value: btcAsSats, confirmations: count, scriptPubKey: z.object({ hex: z.string() }) });

/** Null for each that is not in the mempool. */
export function mempoolEntries(node: Connection, txids: readonly string[]): Promise<(MempoolEntry | null)[]> {
  return node.lookUp(
    'getmempoolentry',
    txids.map((txid) => [txid]),
    entry,
  );
}

export async function mempoolEntry(node: Connection, txid: string): Promise<MempoolEntry | null> {
  return (await mempoolEntries(node, [txid]))[0] ?? null;
}

export function splitOutpoint(outpoint: string): { txid: string; vout: number } {
  return { txid: outpoint.slice(0, 64), vout: Number(outpoint.slice(65)) };
}

/** Those of the outpoints that are unspent: in the chain alone, or as the mempool leaves them. */
export async function unspentOutputs(
  node: Connection,
  outpoints: readonly string[],
  { mempool }: { mempool: boolean },
): Promise<Map<string, UnspentOutput>> {
  const calls = outpoints.map(splitOutpoint).map(({ txid, vout }) => [txid, vout, mempool]);
  const outputs = await node.lookUp('gettxout', calls, txOut.nullable());
  const unspent = new Map<string, UnspentOutput>();
  for (const [index, outpoint] of outpoints.entries()) {
    const found = outputs[index];
    if (!found) continue;
    unspent.set(outpoint, { sats: found.value, scriptHex: found.scriptPubKey.hex, confirmations: found.confirmations });
  }
  return unspent;
}

const links = z.object({
  vsize: count,
  fees: z.object({ base: btcAsSats }),
  depends: z.array(hash),
  spentby: z.array(hash),
});
const clusterLimits = z.object({
  limitclustercount: count.optional(),
  limitclustersize: count.optional(),
  fullrbf: z.boolean().optional(),
});

/** Before version 31 a cluster has no bound. This many are far past any limit that could matter. */
const MAX_FOLLOWED = 2_000;

export async function mempoolClusters(
  node: Connection,
  txids: readonly string[],
): Promise<Map<string, WaitingTransaction>> {
  const found = new Map<string, WaitingTransaction>();
  const asked = new Set(txids);
  for (let next = [...asked]; next.length > 0 && found.size < txids.length + MAX_FOLLOWED; ) {
    const calls = next.map((txid) => [txid]);
    const entries = await node.lookUp('getmempoolentry', calls, links);
    for (const [index, txid] of next.entries()) {
      const linked = entries[index];
      if (linked) found.set(txid, { vsize: linked.vsize, feeSats: linked.fees.base, parents: linked.depends });
    }
    const relatives = entries.flatMap((linked) => (linked ? [...linked.depends, ...linked.spentby] : []));
    next = [...new Set(relatives)].filter((txid) => !asked.has(txid));
    for (const txid of next) asked.add(txid);
  }
  return found;
}

export async function mempoolLimits(node: Connection): Promise<MempoolLimits> {
  const { limitclustercount, limitclustersize, fullrbf } = await node.call('getmempoolinfo', [], clusterLimits);
  if (limitclustercount === undefined || limitclustersize === undefined)
    return { ...LINEAGE_LIMITS, optInOnly: fullrbf === false };
  return { of: 'cluster', count: limitclustercount, vsize: limitclustersize };
}
