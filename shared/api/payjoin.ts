import { z } from 'zod';
import type { ErrorReport } from '../errors';
import { labelText, method, recordId, sats, walletRef } from './define';
import type { Review } from './payments';

export interface PayjoinReceipt {
  /** `signing`: a sender is waiting while the quorum signs `paymentId`. `fallback`: the original was broadcast instead. */
  state: 'off' | 'listening' | 'signing' | 'replied' | 'fallback' | 'failed';
  walletId: string | null;
  uri: string | null;
  port: number | null;
  paymentId: string | null;
  /** When the sender is answered, signed or not, in milliseconds since 1970. */
  deadline: number | null;
  problem: ErrorReport | null;
}

export const payjoinMethods = {
  /** Posts a fully signed payment to its receiver, and gives the checked proposal as a new payment to sign. */
  'payjoin.send': method<Review>()({ id: recordId, waitSeconds: z.number().int().min(1).max(3600).default(60) }),
  /** Listens on loopback for one payment request. `endpoint` is the HTTPS or onion address that leads to `port`. */
  'payjoin.listen': method<PayjoinReceipt>()({
    wallet: walletRef,
    sats,
    label: labelText.optional(),
    endpoint: z.string().max(2000).optional(),
    port: z.number().int().min(0).max(65535).default(0),
    signingSeconds: z.number().int().min(1).max(3600).default(50),
    /** How long after our reply the original is broadcast, if the sender has broadcast nothing. */
    fallbackSeconds: z.number().int().min(1).max(86_400).default(1800),
  }),
  'payjoin.status': method<PayjoinReceipt>()({}),
  /** Broadcasts the sender's original for a `payjoin-receive` payment that the sender never finished. */
  'payjoin.fallback': method<{ txid: string }>()({ id: recordId }),
  'payjoin.stop': method<PayjoinReceipt>()({}),
};
