import type { ScanResult } from './assembly';

export interface ScanProgress {
  protocol: ScanResult['protocol'];
  partCount: number;
  received: number;
  /** The first of the parts that are still wanted, counted from 1. */
  missing: number[];
  /** Whether two codes that cannot be told apart were shown. */
  muddled: boolean;
}

/** Such as "2, 5 to 9 and more". */
export function listMissing({ missing, partCount, received }: ScanProgress): string {
  const runs: { from: number; to: number }[] = [];
  for (const part of missing) {
    const run = runs.at(-1);
    if (run?.to === part - 1) run.to = part;
    else runs.push({ from: part, to: part });
  }
  const shown = runs.slice(0, 8);
  const text = shown.map(({ from, to }) => (from === to ? from : `${from}${to === from + 1 ? ', ' : ' to '}${to}`));
  return text.join(', ') + (shown.length < runs.length || missing.length < partCount - received ? ' and more' : '');
}
