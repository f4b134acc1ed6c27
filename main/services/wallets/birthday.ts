import { QuorateError } from '../../../shared/errors';
import { isoDay } from '../../../shared/words';
import type { Birthday } from './record';

const ISO_DATE = /^(\d{4}-\d{2}-\d{2})(T\d{2}:\d{2}(:\d{2}(\.\d+)?)?(Z|[+-]\d{2}:\d{2})?)?$/;
const DAY_MS = 86_400_000;
/** Midnight comes this much earlier in the easternmost time zone. */
const WIDEST_ZONE_MS = 14 * 3_600_000;

/** Reads a block height or an ISO date. A date starts at its earliest midnight, so that no coin of that day is missed. */
export function parseSince(since: string | undefined, nowMs = Date.now()): Birthday {
  if (since === undefined) return null;
  const text = since.trim();
  if (/^\d{1,8}$/.test(text)) return { height: Number(text) };
  const day = ISO_DATE.exec(text)?.[1];
  const ms = day && !Number.isNaN(Date.parse(text)) ? Date.parse(day) : Number.NaN;
  // Date.parse rolls 30 February over into March.
  if (Number.isNaN(ms) || isoDay(ms) !== day) {
    throw new QuorateError(
      'bad-since',
      'Give the start as a block height, such as 840000, or a date, such as 2024-04-20.',
    );
  }
  if (ms > nowMs + DAY_MS) {
    throw new QuorateError('bad-since', `${day} is in the future, so no coin would be found. Give an earlier date.`);
  }
  return { time: Math.max(0, (ms - WIDEST_ZONE_MS) / 1000) };
}
