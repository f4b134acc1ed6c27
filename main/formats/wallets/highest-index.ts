/** Formats with no field for it still carry how far addresses were handed out, so that a restore looks far enough. */
import { BRANCHES, type Branch } from '../../../shared/policy';
import { countOf, fieldOf } from '../text/json';

type NextIndex = Record<Branch, number>;

/** Null while no address has been handed out. */
export function highestIndexComment(next: NextIndex): string | null {
  const parts = BRANCHES.filter((branch) => next[branch] > 0).map((branch) => `${branch} ${next[branch] - 1}`);
  return parts.length > 0 ? `# Highest address index in use - ${parts.join(', ')}` : null;
}

export function nextIndexIn(text: string): NextIndex {
  const comment = /^\s{0,40}# Highest address index in use(.{0,80})/im.exec(text)?.[1] ?? '';
  const after = (branch: Branch): number => Number(new RegExp(`${branch} (\\d{1,10})`).exec(comment)?.[1] ?? -1) + 1;
  return { receive: after('receive'), change: after('change') };
}

/** An extra field, which the format's own programs pass over. */
export function highestIndexField(next: NextIndex): { highest_index?: Partial<NextIndex> } {
  const entries = BRANCHES.filter((branch) => next[branch] > 0).map((branch) => [branch, next[branch] - 1]);
  return entries.length > 0 ? { highest_index: Object.fromEntries(entries) } : {};
}

export function nextIndexOf(json: unknown): NextIndex {
  const highest = fieldOf(json, 'highest_index');
  return { receive: (countOf(highest, 'receive') ?? -1) + 1, change: (countOf(highest, 'change') ?? -1) + 1 };
}
