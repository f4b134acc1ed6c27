import { randomBytes } from 'node:crypto';
import { hasCode } from '../../../../shared/errors';
import type { Branch } from '../../../../shared/policy';
import type { Wallet } from '../../../bitcoin/wallet';
import type { Task } from '../../task';
import { isTooNarrow, type LastIndexes, LOOKAHEAD, type ScanNeeds } from '../../watch';
import { headerAt } from '../blocks';
import type { Connection } from '../connection';
import { isRefusal, oddReply, RPC } from '../errors';
import { readCoverage, type ScanMark, writeMark } from './coverage';
import { importBranches, scanBlocks, waitForScan } from './scan-steps';

type Needs = ScanNeeds & { next: Record<Branch, number> };

/** Watched on top of that, so that the watch widens once in a while and not for each address. */
const SLACK = 250;
/** The most work that an interruption can lose: minutes, on mainnet. */
const STEP_BLOCKS = 2000;
const MAX_BROKEN_STEPS = 5;

/** The node watches a set distance past the last address in use, so its range tells roughly how many are. */
export function likelyInUse(watched: LastIndexes): LastIndexes {
  return { receive: watched.receive - LOOKAHEAD - SLACK, change: watched.change - LOOKAHEAD - SLACK };
}

/** The mark to work to: the node's own if it serves, else a new one that starts early enough. */
function plan(mark: ScanMark | null, narrow: boolean, needs: Needs, { info }: Connection): ScanMark {
  const oldest = info.pruneHeight ?? 0;
  const available = (height: number): number => Math.min(Math.max(height, oldest), info.height);
  const id = randomBytes(8).toString('hex');
  const from = available(needs.from);
  if (!mark || from < mark.from) return { id, from, next: from };

  const resumeAt = mark.next ?? Number.POSITIVE_INFINITY;
  const widenAt = narrow ? Math.max(needs.widenFrom, mark.from) : resumeAt;
  // Blocks that had to be scanned were pruned first, which leaves a hole in the history.
  if (Math.min(resumeAt, widenAt) < oldest) return { id, from: oldest, next: oldest };
  const next = Math.min(resumeAt, widenAt, needs.againFrom === undefined ? resumeAt : available(needs.againFrom));
  return next === resumeAt ? mark : { id, from: Math.min(mark.from, next), next };
}

/**
 * Brings the node's wallet to watch enough addresses and to have scanned enough blocks. Each turn reads the mark, does
 * one step and writes the mark, so any process can carry on from wherever another stopped.
 */
export async function scanWatchWallet(
  watch: Connection,
  wallet: Wallet,
  wanted: Needs,
  { signal, progress }: Task,
): Promise<{ mark: ScanMark; watched: LastIndexes }> {
  const tip = watch.info.height;
  let [needs, stepBlocks, broken, imports] = [wanted, STEP_BLOCKS, 0, 0];
  let start = Number.POSITIVE_INFINITY;
  for (;;) {
    const { mark: found, watched } = await readCoverage(watch, wallet);
    const narrow = isTooNarrow(watched, needs.next, LOOKAHEAD);
    const mark = plan(found, narrow, needs, watch);
    needs = { ...needs, againFrom: undefined };
    if (mark !== found) await writeMark(watch, wallet.network, mark);
    if (mark.next === null) return { mark, watched };

    const first = Math.min(mark.next, tip);
    const last = first + stepBlocks > tip ? null : first + stepBlocks - 1;
    start = Math.min(start, first);
    const report = (fraction: number): void => {
      const height = first + fraction * ((last ?? tip) - first);
      progress?.({ message: 'Scanning the chain', fraction: (height - start) / (tip - start + 1) });
    };
    report(0);
    try {
      if (narrow) {
        // A node that takes the descriptors and still does not watch our addresses derives others from them.
        if (imports > 0) throw oddReply('importdescriptors');
        const endOf = (branch: Branch): number => Math.max(watched[branch], needs.next[branch] + LOOKAHEAD + SLACK);
        const ends = { receive: endOf('receive'), change: endOf('change') };
        const timestamp = last === null ? (await headerAt(watch, first)).time : 'now';
        const scanned = await importBranches(
          watch,
          wallet,
          { ends, timestamp },
          { signal, report: last === null ? report : () => report(0) },
        );
        imports++;
        if (!scanned || last !== null) continue;
      } else {
        await scanBlocks(watch, first, last, { signal, report });
      }
    } catch (error) {
      // Something between us and the node ends long calls. The outcome is unknown, so a shorter step is tried.
      if (hasCode(error, 'node-interrupted') && broken++ < MAX_BROKEN_STEPS) stepBlocks = Math.ceil(stepBlocks / 4);
      else if (!(isRefusal(error, RPC.wallet) && /rescanning/.test(error.reason))) throw error;
      await waitForScan(watch, { signal, report });
      continue;
    }
    const { mark: now } = await readCoverage(watch, wallet);
    if (now?.id !== mark.id || now.next !== mark.next) continue;
    await writeMark(watch, wallet.network, { ...mark, next: last === null ? null : last + 1 });
  }
}
