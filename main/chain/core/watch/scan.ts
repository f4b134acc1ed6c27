import { hasCode } from '../../../../shared/errors';
import { BRANCHES } from '../../../../shared/policy';
import type { Task } from '../../task';
import {
  type Coverage,
  isTooNarrow,
  type LastIndexes,
  LOOKAHEAD,
  newScanId,
  perBranch,
  type ScanNeeds,
  type WatchedWallet,
  widerOf,
} from '../../watch';
import { headerAt } from '../blocks';
import type { Connection } from '../connection';
import { isRefusal, oddReply, RPC } from '../errors';
import { gapOf, SLACK, worthSearching } from '../scripts';
import { readCoverage, type ScanMark, writeMark } from './coverage';
import { importBranches, scanBlocks, waitForScan } from './scan-steps';

/** The most work that an interruption can lose: minutes, on mainnet. */
const STEP_BLOCKS = 2000;
const MAX_BROKEN_STEPS = 5;

/** A scan whose mark names no addresses began with at least these. */
const FIRST_RANGE = LOOKAHEAD + SLACK;

function searchedBy({ upTo, next }: ScanMark, watched: LastIndexes): LastIndexes {
  const meant = upTo ?? perBranch(() => FIRST_RANGE);
  return next === null ? perBranch((branch) => Math.min(meant[branch], watched[branch])) : meant;
}

export function coverageOf(mark: ScanMark, watched: LastIndexes): Coverage {
  return { scanId: mark.id, from: mark.from, searched: searchedBy(mark, watched) };
}

/** The mark to work to: the node's own if it serves, else a new one that starts early enough. */
function plan(
  { mark, watched }: { mark: ScanMark | null; watched: LastIndexes },
  ours: WatchedWallet,
  needs: ScanNeeds,
  { info }: Connection,
): ScanMark {
  const oldest = info.pruneHeight ?? 0;
  const available = (height: number): number => Math.min(Math.max(height, oldest), info.height);
  const id = newScanId();
  const from = available(needs.from);
  const wide = widerOf(watched, worthSearching(ours));
  if (!mark || from < mark.from) return { id, from, next: from, upTo: wide };

  const searched = searchedBy(mark, watched);
  const narrow = isTooNarrow(searched, ours.next, gapOf(ours));
  const upTo = narrow ? wide : searched;
  const resumeAt = mark.next ?? Number.POSITIVE_INFINITY;
  const widenAt = narrow ? Math.max(mark.upTo ? needs.widenFrom : 0, mark.from) : resumeAt;
  // Blocks that had to be scanned were pruned first, which leaves a hole in the history.
  if (Math.min(resumeAt, widenAt) < oldest) return { id, from: oldest, next: oldest, upTo };
  const next = Math.min(resumeAt, widenAt, needs.againFrom === undefined ? resumeAt : available(needs.againFrom));
  return next === resumeAt && !narrow ? mark : { id, from: Math.min(mark.from, next), next, upTo };
}

/**
 * Brings the node's wallet to watch enough addresses and to have scanned enough blocks. Each turn reads the mark, does
 * one step and writes the mark, so any process can carry on from wherever another stopped.
 */
export async function scanWatchWallet(
  watch: Connection,
  ours: WatchedWallet,
  wanted: ScanNeeds,
  { signal, progress }: Task,
): Promise<Coverage> {
  const { wallet } = ours;
  const tip = watch.info.height;
  let [needs, stepBlocks, broken, imported] = [wanted, STEP_BLOCKS, 0, new Set<string>()];
  let start = Number.POSITIVE_INFINITY;
  for (;;) {
    const { mark: found, watched } = await readCoverage(watch, wallet);
    const mark = plan({ mark: found, watched }, ours, needs, watch);
    needs = { ...needs, againFrom: undefined };
    if (mark !== found) await writeMark(watch, wallet.network, mark);
    if (mark.next === null) return coverageOf(mark, watched);

    const ends = widerOf(watched, searchedBy(mark, watched));
    const first = Math.min(mark.next, tip);
    const last = first + stepBlocks > tip ? null : first + stepBlocks - 1;
    start = Math.min(start, first);
    const report = (fraction: number): void => {
      const height = first + fraction * ((last ?? tip) - first);
      progress?.({ message: 'Scanning the chain', fraction: (height - start) / (tip - start + 1) });
    };
    report(0);
    try {
      if (BRANCHES.some((branch) => watched[branch] < ends[branch])) {
        // A node that takes the descriptors and still does not watch our addresses derives others from them.
        if (imported.has(mark.id)) throw oddReply('importdescriptors');
        const timestamp = last === null ? (await headerAt(watch, first)).time : 'now';
        const scanned = await importBranches(
          watch,
          ours,
          { ends, timestamp },
          { signal, report: last === null ? report : () => report(0) },
        );
        imported.add(mark.id);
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
