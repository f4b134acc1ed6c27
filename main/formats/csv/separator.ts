import { hasAddress } from './headings';
import { rowsOf } from './rows';

const SEPARATORS = ['\t', ';', '|', ','];
const HEAD_LENGTH = 16_000;

/** The one that most often leaves an address alone in a cell; null if none does. */
export function separatorOf(text: string): string | null {
  const stated = /^"?sep=([^"\n])/i.exec(text)?.[1];
  if (stated) return stated;
  const head = text.slice(0, HEAD_LENGTH);
  const scores = SEPARATORS.map((separator) =>
    head.includes(separator)
      ? rowsOf(head, separator).filter((row) => row.cells.length > 1 && hasAddress(row)).length
      : 0,
  );
  const best = Math.max(...scores);
  return best > 0 ? (SEPARATORS[scores.indexOf(best)] ?? null) : null;
}
