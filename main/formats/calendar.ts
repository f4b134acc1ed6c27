/** The dates on which a wallet's locks open, as an iCalendar file (RFC 5545). */
import { createEvents, type EventAttributes } from 'ics';
import { plainText } from '../../shared/text';
import { isoDay } from '../../shared/words';

const DAY_MS = 86_400_000;
const MONTH_MS = 30 * DAY_MS;
/** Blocks have come up to a tenth faster than one in ten minutes, for a year on end. */
const DRIFT = 0.1;

export interface LockDate {
  /** Tells a calendar that a later file's event is this one again. */
  id: string;
  who: string;
  opensAt: number;
  /** Whether moving the coins starts the delay again. */
  refreshable: boolean;
}

function dayOf(ms: number): [number, number, number] {
  const [year = 0, month = 0, day = 0] = isoDay(ms).split('-').map(Number);
  return [year, month, day];
}

function event(uid: string, at: number, title: string, description: string): EventAttributes {
  const alarms = [{ action: 'display' as const, description: 'Open Quorate', trigger: { hours: 9, before: false } }];
  return { uid: `${uid}@quorate`, start: dayOf(at), end: dayOf(at + DAY_MS), title, description, alarms };
}

/** A calendar is often kept on someone else's server, so it gets the wallet's name and no amount or address. */
export function writeLockCalendar(walletName: string, dates: readonly LockDate[], now: number): string {
  const name = plainText(walletName);
  const events = dates.flatMap(({ id, who, opensAt, refreshable }) => {
    const about = `From about ${isoDay(opensAt)}, some of its coins can be spent by: ${plainText(who)}. The date is an estimate.`;
    const opens = event(`opens-${id}`, Math.max(now, opensAt), `A lock of "${name}" opens`, about);
    if (!refreshable) return [opens];
    const waitMs = Math.max(0, opensAt - now);
    const remindAt = now + waitMs * (1 - DRIFT) - Math.min(MONTH_MS, waitMs / 4);
    const advice = `${about} To put that off, open Quorate and refresh the coins. Then save the dates again.`;
    return [event(`refresh-${id}`, remindAt, `Refresh the coins of "${name}"`, advice), opens];
  });
  const { error, value } = createEvents(events, { productId: 'Quorate' });
  if (error || !value) throw error ?? new Error('The calendar is empty.');
  return value;
}
