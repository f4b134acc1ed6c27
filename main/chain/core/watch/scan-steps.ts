import { z } from 'zod';
import { QuorateError } from '../../../../shared/errors';
import { BRANCHES } from '../../../../shared/policy';
import { withChecksum } from '../../../bitcoin/descriptor/checksum';
import { pause } from '../../task';
import type { LastIndexes, WatchedWallet } from '../../watch';
import type { Connection } from '../connection';
import { isRefusal, Refusal, RPC } from '../errors';
import { longCall, POLL_MS } from '../long-call';
import { fraction, readAnswer } from '../replies';
import { rawDescriptors } from '../scripts';
import type { Command } from '../transport';
import { withoutOrigins } from './wallet';

/** A step's own progress, from 0 to 1. */
export interface StepTask {
  signal: AbortSignal | undefined;
  report(fraction: number): void;
}

const walletInfo = z.object({ scanning: z.union([z.literal(false), z.object({ progress: fraction })]) });
const importResults = z.array(
  z.object({ success: z.boolean(), error: z.object({ code: z.number(), message: z.string() }).optional() }),
);

/** Reports the node's progress, and says whether it is scanning at all. */
async function pollScan(watch: Connection, { report }: StepTask): Promise<boolean> {
  const { scanning } = await watch.call('getwalletinfo', [], walletInfo);
  if (scanning) report(scanning.progress);
  return scanning !== false;
}

export async function waitForScan(watch: Connection, task: StepTask): Promise<void> {
  do await pause(POLL_MS, task.signal);
  while (await pollScan(watch, task));
}

async function scanningCall(watch: Connection, command: Command, task: StepTask): Promise<unknown> {
  const poll = async (line: Connection): Promise<void> => void (await pollScan(line, task));
  const answer = await longCall(watch, { command, poll, abort: ['abortrescan'], signal: task.signal });
  if (isRefusal(answer, RPC.misc)) {
    throw new QuorateError('node-scan-stopped', `The node stopped scanning (${answer.reason}) Sync again to carry on.`);
  }
  return answer;
}

async function importAll(watch: Connection, requests: object[], task: StepTask): Promise<boolean> {
  const answer = await scanningCall(watch, ['importdescriptors', requests], task);
  const results = readAnswer('importdescriptors', answer, importResults);
  for (const { error } of results) {
    if (error && error.code !== RPC.misc) throw new Refusal('importdescriptors', error.code, error.message);
  }
  return results.every(({ success }) => success);
}

/**
 * Imports each branch by itself, as Core 26 to 28 need; or each script, into a node that does not know the descriptor.
 * The node scans from `timestamp` as it does so; this says whether that scan got through, which on a pruned node it
 * may not.
 */
export async function importBranches(
  watch: Connection,
  ours: WatchedWallet,
  { ends, timestamp }: { ends: LastIndexes; timestamp: number | 'now' },
  task: StepTask,
): Promise<boolean> {
  const ranged = BRANCHES.map((branch) => ({
    desc: withoutOrigins(ours.wallet.watchDescriptor(branch)),
    range: [0, ends[branch]],
    internal: branch === 'change',
    timestamp,
  }));
  try {
    return await importAll(watch, ranged, task);
  } catch (error) {
    // Core gives a descriptor that it cannot parse the code of a bad address.
    if (!isRefusal(error, RPC.notFound)) throw error;
  }
  const bare = (await rawDescriptors(ours, ends)).map((raw) => ({ desc: withChecksum(raw), timestamp }));
  return importAll(watch, bare, task);
}

/** With no `last`, it scans to the tip and then the mempool. */
export async function scanBlocks(watch: Connection, first: number, last: number | null, task: StepTask): Promise<void> {
  const answer = await scanningCall(watch, ['rescanblockchain', first, last], task);
  readAnswer('rescanblockchain', answer, z.object({ start_height: z.literal(first) }));
}
