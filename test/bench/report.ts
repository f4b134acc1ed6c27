export interface Row {
  work: string;
  unit: 'ms' | 'MB' | 'sats' | 'frames' | 'calls';
  ours: number;
  /** With none, `target` is a limit in `unit`; otherwise it is a ratio. */
  reference?: number;
  /** With none, the row is only for information. */
  target?: number;
}

/** A ratio of differences means nothing once noise has taken either below zero, so that counts as missed. */
export function isMissed({ ours, reference, target }: Row): boolean {
  if (target === undefined) return false;
  return reference === undefined ? !(ours < target) : !(ours > 0 && reference > 0 && ours / reference <= target);
}

function cells(row: Row): string[] {
  const { work, unit, ours, reference, target } = row;
  const amount = (value) => `${value.toLocaleString('en-US', { maximumFractionDigits: value < 100 ? 1 : 0 })} ${unit}`;
  const comparison = reference === undefined ? ['', ''] : [amount(reference), (ours / reference).toFixed(2)];
  if (target === undefined) return [work, amount(ours), ...comparison, '', ''];
  const limit = reference === undefined ? `< ${amount(target)}` : `≤ ${target}`;
  return [work, amount(ours), ...comparison, limit, isMissed(row) ? 'MISSED' : 'met'];
}

/** Markdown that also reads well in a terminal. */
export function table(rows: Row[]): string {
  const head = ['Work', 'Quorate', 'Reference', 'Ratio', 'Target', 'Result'];
  const body = rows.map(cells);
  const widths = head.map((title, column) => Math.max(title.length, ...body.map((line) => line[column].length)));
  return [head, widths.map((width) => '-'.repeat(width)), ...body]
    .map((line) => `| ${line.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`)
    .join('\n');
}
