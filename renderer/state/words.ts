const DAY_MS = 86_400_000;
export const BLOCKS_PER_DAY = 144;

/** Grouped as amounts are, whatever the system's locale, so that a comma never looks like a decimal mark. */
export function formatNumber(value: number): string {
  return value.toLocaleString('en-US');
}

export function count(value: number, one: string, many = `${one}s`): string {
  return `${formatNumber(value)} ${value === 1 ? one : many}`;
}

export function listOf(items: string[]): string {
  return new Intl.ListFormat('en-GB').format(items);
}

const DATE = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium' });
const DATE_TIME = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'short' });

export function formatDate(ms: number): string {
  return DATE.format(ms);
}

export function formatDateTime(ms: number): string {
  return DATE_TIME.format(ms);
}

export function timeAgo(ms: number, now = Date.now()): string {
  const minutes = Math.floor((now - ms) / 60_000);
  if (minutes < 1) return 'just now';
  if (minutes < 60) return `${count(minutes, 'minute')} ago`;
  if (minutes < 24 * 60) return `${count(Math.floor(minutes / 60), 'hour')} ago`;
  const days = Math.floor((now - ms) / DAY_MS);
  return days < 60 ? `${count(days, 'day')} ago` : `${count(Math.floor(days / 30.4), 'month')} ago`;
}

/** A block takes ten minutes on average. */
export function blocksAsTime(blocks: number): string {
  const days = blocks / BLOCKS_PER_DAY;
  const months = Math.round(days / 30.4);
  if (blocks < 6) return `about ${count(blocks * 10, 'minute')}`;
  if (days < 1) return `about ${count(Math.round(blocks / 6), 'hour')}`;
  if (days < 60) return `about ${count(Math.round(days), 'day')}`;
  return months % 12 === 0 ? `about ${count(months / 12, 'year')}` : `about ${count(months, 'month')}`;
}
