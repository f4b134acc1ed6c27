import { z } from 'zod';
import { QuorateError } from '../../../shared/errors';
import { outpointOf } from '../../bitcoin/transaction/transaction';
import { pause, type Task } from '../task';
import type { OldCoin, OldCoins, Spender, WatchedWallet } from '../watch';
import { type BlockHeader, headerAt } from './blocks';
import type { Connection } from './connection';
import { isRefusal, RPC } from './errors';
import { longCall, POLL_MS } from './long-call';
import { splitOutpoint, unspentOutputs } from './mempool';
import { btcAsSats, count, decimal, hash, readAnswer } from './replies';
import { rawDescriptors } from './scripts';

/** Coins from pruned blocks are unknown to the node's wallet, so they are found and followed without it. */

const unspent = z.object({
  txid: hash,
  vout: count,
  scriptPubKey: z.string(),
  amount: btcAsSats,
  height: count,
  coinbase: z.boolean(),
});
const scanResult = z.object({ success: z.boolean(), unspents: z.custom<unknown[]>(Array.isArray) });
const scanStatus = z.object({ progress: decimal }).nullable();
const spendings = z.array(z.object({ spendingtxid: hash.optional() }));
const verboseBlock = z.object({
  tx: z.array(
    z.object({
      txid: hash,
      hex: z.string(),
      vin: z.array(z.object({ txid: hash.optional(), vout: count.optional() })),
    }),
  ),
});

async function scanCoins(node: Connection, targets: string[], task: Task): Promise<z.infer<typeof unspent>[]> {
  const message = 'Looking for coins in blocks that the node has pruned';
  task.progress?.({ message, fraction: 0 });
  async function poll(line: Connection): Promise<void> {
    const status = await line.call('scantxoutset', ['status'], scanStatus);
    if (status) task.progress?.({ message, fraction: Number(status.progress) / 100 });
  }
  for (;;) {
    const command = ['scantxoutset', 'start', targets] as const;
    const answer = await longCall(node, { command, poll, abort: ['scantxoutset', 'abort'], signal: task.signal });
    // The node runs one such scan at a time.
    if (isRefusal(answer, RPC.badParameter) && /in progress/.test(answer.reason)) {
      await pause(POLL_MS, task.signal);
      continue;
    }
    const { success, unspents } = readAnswer('scantxoutset', answer, scanResult);
    if (success) return unspents.map((item) => readAnswer('scantxoutset', item, unspent));
    throw new QuorateError('node-scan-stopped', 'The node stopped looking for coins. Sync again to start over.');
  }
}

async function mempoolSpenders(node: Connection, outpoints: readonly string[]): Promise<Spender[]> {
  if (outpoints.length === 0) return [];
  const answers = await node.call('gettxspendingprevout', [outpoints.map(splitOutpoint)], spendings);
  const txids = [...new Set(answers.flatMap(({ spendingtxid }) => spendingtxid ?? []))];
  const hexes = await node.lookUp(
    'getrawtransaction',
    txids.map((txid) => [txid]),
    z.string(),
  );
  const time = Math.floor(Date.now() / 1000);
  return txids.flatMap((txid, index) => {
    const hex = hexes[index];
    return hex ? [{ txid, block: null, order: 0, time, claimed: [], bytes: Buffer.from(hex, 'hex') }] : [];
  });
}

/** Searches the blocks from `from` to the tip for the transactions that spent the outpoints. */
async function minedSpenders(node: Connection, outpoints: readonly string[], from: number): Promise<Spender[]> {
  const wanted = new Set(outpoints);
  const spenders: Spender[] = [];
  const tip = wanted.size > 0 ? await node.call('getblockcount', [], count) : -1;
  for (let height = from; height <= tip && wanted.size > 0; height++) {
    const { hash: blockHash, time } = await headerAt(node, height);
    // A block as JSON is five times its size, so its bytes are searched first, while there are few to look for.
    if (wanted.size <= 100) {
      const bytes = Buffer.from(await node.call('getblock', [blockHash, 0], z.string()), 'hex');
      if (![...wanted].some((outpoint) => bytes.includes(Buffer.from(outpoint.slice(0, 64), 'hex').reverse())))
        continue;
    }
    const { tx } = await node.call('getblock', [blockHash, 2], verboseBlock);
    for (const [order, { txid, hex, vin }] of tx.entries()) {
      const spent = vin.filter((input) => wanted.delete(outpointOf({ txid: input.txid ?? '', vout: input.vout ?? 0 })));
      if (spent.length === 0) continue;
      spenders.push({
        txid,
        block: { height, hash: blockHash },
        order,
        time,
        claimed: [],
        bytes: Buffer.from(hex, 'hex'),
      });
    }
  }
  return spenders;
}

export function oldCoins(node: Connection, ours: WatchedWallet): OldCoins {
  return {
    async find(upTo, belowHeight, task) {
      const headers = new Map<number, BlockHeader>();
      const coins: OldCoin[] = [];
      for (const coin of await scanCoins(node, await rawDescriptors(ours, upTo), task)) {
        const { txid, vout, height, coinbase } = coin;
        if (height >= belowHeight) continue;
        const header = headers.get(height) ?? (await headerAt(node, height));
        headers.set(height, header);
        const block = { height, hash: header.hash };
        coins.push({ txid, vout, scriptHex: coin.scriptPubKey, sats: coin.amount, coinbase, block, time: header.time });
      }
      return coins;
    },
    mempoolSpenders: (outpoints) => mempoolSpenders(node, outpoints),
    async minedSpenders(outpoints, fromHeight) {
      const left = await unspentOutputs(node, outpoints, { mempool: false });
      const spent = outpoints.filter((outpoint) => !left.has(outpoint));
      return { spent, spenders: await minedSpenders(node, spent, Math.max(fromHeight, node.info.pruneHeight ?? 0)) };
    },
  };
}
