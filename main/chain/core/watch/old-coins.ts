import { z } from 'zod';
import { QuorateError } from '../../../../shared/errors';
import { BRANCHES } from '../../../../shared/policy';
import { outpointOf } from '../../../bitcoin/transaction/transaction';
import type { Wallet } from '../../../bitcoin/wallet';
import { pause, type Task } from '../../task';
import { headerAt } from '../blocks';
import type { Connection } from '../connection';
import { isRefusal, RPC } from '../errors';
import { longCall, POLL_MS } from '../long-call';
import { splitOutpoint } from '../mempool';
import { btcAsSats, count, decimal, hash, readAnswer } from '../replies';
import type { Watched } from './coverage';
import type { Sighting } from './listing';
import { withoutOrigins } from './wallet';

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

export interface Spender extends Sighting {
  bytes: Buffer;
}

export async function scanCoins(
  node: Connection,
  wallet: Wallet,
  watched: Watched,
  task: Task,
): Promise<z.infer<typeof unspent>[]> {
  const targets = BRANCHES.map((branch) => ({
    desc: withoutOrigins(wallet.branchDescriptor(branch)),
    range: [0, watched[branch]],
  }));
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

export async function mempoolSpenders(node: Connection, outpoints: readonly string[]): Promise<Spender[]> {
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
export async function minedSpenders(node: Connection, outpoints: readonly string[], from: number): Promise<Spender[]> {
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
