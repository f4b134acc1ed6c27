import { t } from '../language';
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
  if (minutes < 1) return t('just now');
  if (minutes < 60) return t('{minutes, plural, one {# minute} other {# minutes}} ago', { minutes });
  if (minutes < 24 * 60)
    return t('{minutes, plural, one {# hour} other {# hours}} ago', { minutes: Math.floor(minutes / 60) });
  const days = Math.floor((now - ms) / DAY_MS);
  return days < 60
    ? t('{days, plural, one {# day} other {# days}} ago', { days })
    : t('{days, plural, one {# month} other {# months}} ago', { days: Math.floor(days / 30.4) });
}
