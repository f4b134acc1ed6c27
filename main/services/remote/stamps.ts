import { MAX_STAMP } from './messages';

export interface Stamped {
  text: string | null;
  at: number;
}

/** Later than what it replaces, whatever either clock says. */
export function stampAfter(earlier = 0): number {
  return Math.min(Math.max(Date.now(), earlier + 1), MAX_STAMP);
}

/** One order on every side: by time, and then by text. */
export function supersedes(next: Stamped, held: Stamped | undefined): boolean {
  if (!held) return true;
  return next.at === held.at ? JSON.stringify(next.text) > JSON.stringify(held.text) : next.at > held.at;
}
