import { must } from '../../../shared/errors';
import { BRANCHES, type Branch, type Place } from '../../../shared/policy';
import { fromHex } from '../../bitcoin/hash';
import type { Wallet } from '../../bitcoin/wallet';
import type { Task } from '../task';
import { isTooNarrow, type LastIndexes, perBranch, type WatchedWallet, withRoom } from '../watch';
import { type Histories, scriptHashOf } from './histories';

export interface UsedAddress {
  place: Place;
  scriptHex: string;
  scriptHash: string;
}

/** Five times what most wallets leave. Servers slow down, and then hang up, at a few thousand addresses. */
const SERVER_GAP = 100;
const SLACK = 20;
/** A server could call every address used, so one pass takes its word only this far past what the wallet knows. */
const UNPROVEN_ADDRESSES = 20_000;

const scriptHashes = new WeakMap<Wallet, Record<Branch, string[]>>();

export function gapOf({ gap }: WatchedWallet): number {
  return Math.max(gap, SERVER_GAP);
}

export function worthSearching(ours: WatchedWallet, next = ours.next): LastIndexes {
  return withRoom(next, gapOf(ours), SLACK);
}

/** Subscribes to the wallet's addresses, going on until a gap's worth in a row are unused. */
export async function findUsed(
  histories: Histories,
  ours: WatchedWallet,
  { signal, progress }: Task,
): Promise<{ used: UsedAddress[]; searched: LastIndexes }> {
  const hashes = scriptHashes.get(ours.wallet) ?? perBranch((): string[] => []);
  scriptHashes.set(ours.wallet, hashes);
  const used: UsedAddress[] = [];
  const next = { ...ours.next };
  for (let done = perBranch(() => -1); ; ) {
    const searched = worthSearching(ours, next);
    const scripts = await ours.scripts(searched);
    const fresh = perBranch((branch) => {
      for (const hex of scripts[branch].slice(hashes[branch].length)) hashes[branch].push(scriptHashOf(fromHex(hex)));
      return hashes[branch].slice(done[branch] + 1, searched[branch] + 1);
    });
    await histories.subscribe([...fresh.receive, ...fresh.change], {
      signal,
      onProgress: () => progress?.({ message: 'Asking the server about addresses' }),
    });
    for (const branch of BRANCHES) {
      for (const [at, scriptHash] of fresh[branch].entries()) {
        if (histories.status(scriptHash) === null) continue;
        const index = done[branch] + 1 + at;
        used.push({ place: { branch, index }, scriptHex: must(scripts[branch][index]), scriptHash });
        next[branch] = Math.max(next[branch], Math.min(index + 1, ours.next[branch] + UNPROVEN_ADDRESSES));
      }
    }
    if (!isTooNarrow(searched, next, gapOf(ours))) return { used, searched };
    done = searched;
  }
}
