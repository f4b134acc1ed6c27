/** In .xlsx a date, a percentage and a sum of dollars are all plain numbers. Only the cell's format tells them apart. */
import type { Archive } from './archive';

export interface NumberFormat {
  isDate: boolean;
  /** The words and signs that it shows beside the number. */
  shown: string;
}

export const PLAIN_FORMAT: NumberFormat = { isDate: false, shown: '' };

/** Quoted text, an escaped character, a currency, any other bracket, or padding. */
const LITERAL = /"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[(?![hms]+\])[^\]]*\]|[_*]./gi;

function customFormat(code: string): NumberFormat {
  let shown = '';
  const marked = code.slice(0, 255).replace(LITERAL, (_, quoted?: string, escaped?: string, currency?: string) => {
    const literal = quoted ?? escaped ?? currency ?? '';
    // Set apart, so that the letters of a word are not taken for a day or a month.
    return `\0${literal.replace(/[;\0]/g, '')}\0`;
  });
  let pattern = '';
  // The first section is the one for positive numbers.
  for (const [at, piece] of (marked.split(';')[0] ?? '').split('\0').entries()) {
    if (at % 2 === 0) pattern += piece;
    shown += at % 2 === 1 ? piece : piece.replace(/general|e[+-]/gi, '');
  }
  return { isDate: /[ymdhs]/i.test(pattern) && !/[#?]|^0/.test(pattern), shown };
}

/** Those that ECMA-376 numbers and files leave out. The currency ones show the reader's own, whichever that is. */
function builtInFormat(id: number): NumberFormat {
  const within = (from: number, to: number): boolean => id >= from && id <= to;
  if (within(5, 8) || id === 42 || id === 44) return { isDate: false, shown: '$' };
  if (within(9, 10)) return { isDate: false, shown: '%' };
  return { isDate: within(14, 22) || within(27, 36) || within(45, 47) || within(50, 58), shown: '' };
}

/** By a cell's style index. */
export function numberFormats(archive: Archive, path: string | undefined): NumberFormat[] {
  const custom = new Map<number, NumberFormat>();
  const ids: number[] = [];
  let section = '';
  if (path === undefined) return [];
  archive.visit(path, {
    open(name, { numFmtId, formatCode }) {
      if (name === 'numFmts' || name === 'cellXfs') section = name;
      if (name === 'numFmt' && section === 'numFmts') custom.set(Number(numFmtId), customFormat(formatCode ?? ''));
      if (name === 'xf' && section === 'cellXfs') ids.push(Number(numFmtId ?? 0));
    },
    close(name) {
      if (name === section) section = '';
    },
  });
  return ids.map((id) => custom.get(id) ?? builtInFormat(id));
}
