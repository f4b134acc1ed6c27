import { z } from 'zod';
import { collection } from '../../store/records';

/** Outpoints that senders have offered, whichever wallet they were paying. Kept against probing. */
export const SEEN_INPUTS = collection('payjoin-seen', z.literal(true));

/** A wallet's outpoints that went out in a proposal. */
export const EXPOSED_COINS = collection('payjoin-exposed', z.literal(true));

/** A sender's signed original, by the id of the payjoin that was built on it. */
export const ORIGINALS = collection(
  'payjoin-original',
  z.object({
    hex: z.string(),
    txid: z.string(),
    outputCount: z.number(),
    /** From when a sync broadcasts it, in milliseconds since 1970. */
    dueAt: z.number().default(0),
  }),
);
