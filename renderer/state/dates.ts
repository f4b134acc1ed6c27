import { count } from '../../shared/words';
import { LATIN_DIGITS } from './numbers';

const DAY_MS = 86_400_000;

const DATE = new Intl.DateTimeFormat(undefined, { ...LATIN_DIGITS, dateStyle: 'medium' });
const DATE_TIME = new Intl.DateTimeFormat(undefined, { ...LATIN_DIGITS, dateStyle: 'medium', timeStyle: 'short' });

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
