import { BRANCHES } from '../../../shared/policy';
import { type LastIndexes, LOOKAHEAD, type WatchedWallet, withRoom } from '../watch';

/** Searched on top of the gap, so that the search widens once in a while and not for each address. */
export const SLACK = 250;

/** A node of one's own is asked for as much as the review would accept. */
export function gapOf({ gap }: WatchedWallet): number {
  return Math.max(gap, LOOKAHEAD);
}

export function worthSearching(ours: WatchedWallet): LastIndexes {
  return withRoom(ours.next, gapOf(ours), SLACK);
}

/** Bare scripts, which every node understands and which tell it no xpub. */
export async function rawDescriptors(ours: WatchedWallet, upTo: LastIndexes): Promise<string[]> {
  const scripts = await ours.scripts(upTo);
  return BRANCHES.flatMap((branch) => scripts[branch].slice(0, upTo[branch] + 1).map((hex) => `raw(${hex})`));
}
