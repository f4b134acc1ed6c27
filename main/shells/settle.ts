import { setFlagsFromString } from 'node:v8';
import { loadAhead } from '../services/load-ahead';

/** Readies the process for a shell that stays open. A command that runs once wants none of it. */
export async function settleIn(): Promise<void> {
  // Left alone, V8 lets the heap grow fourfold between full collections, so a large wallet's history would still be
  // there, as garbage, when the next unlock reads it again.
  setFlagsFromString('--heap-growing-percent=80');
  // Inlining is most of what V8's optimiser costs, and in a first sync that is a tenth of both cores.
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');
  // Loading code cannot yield, so it is done before there is a window to stall.
  await loadAhead();
}
