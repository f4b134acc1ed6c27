import { z } from 'zod';
import type { ErrorReport } from '../errors';
import type { Finding } from '../findings';
import { type Done, labelText, method, recordId, sats, walletRef } from './define';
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

/** A request that waits in a directory's mailbox (BIP-77). It is stored, and goes on whenever Quorate is open. */
export interface MailboxReceipt extends PayjoinReceipt {
  id: string;
  sats: number;
  label: string;
}

/** Where the payjoin of a payment to a `pj=` request stands. */
export interface PayjoinOffer {
  version: 1 | 2;
  /** Version 1 keeps no state, and stays `unsent`. */
  state: 'unsent' | 'waiting' | 'proposed' | 'ended';
  proposalId: string | null;
  /** In milliseconds since 1970. */
  deadline: number | null;
  /** Why it ended; or, while it waits, why the last attempt failed. */
  problem: ErrorReport | null;
}

/** Each is remembered, and used again when left out. There is no default. */
const server = z.string().trim().max(2000).optional();
const MAX_WAIT_SECONDS = 7 * 86_400;

export const payjoinMethods = {
  /** Posts a fully signed payment to its receiver, and gives the checked proposal as a new version to sign. It waits
   * for a minute in version 1, and until the request expires in version 2, where a second call goes on waiting. */
  'payjoin.send': method<Review>()({
    id: recordId,
    waitSeconds: z.number().int().min(1).max(MAX_WAIT_SECONDS).optional(),
    relay: server,
  }),
  /** Version 2 for a window: posts the payment, and leaves the waiting to the background. */
  'payjoin.post': method<PayjoinOffer>()({ id: recordId, relay: server }),
  'payjoin.offer': method<PayjoinOffer>()({ id: recordId }),
  'payjoin.servers': method<{ directory: string | null; relay: string | null }>()({}),
  /** What stands in the way of this wallet's signing a payjoin. */
  'payjoin.obstacles': method<{ findings: Finding[] }>()({ wallet: walletRef }),
  /** Opens a mailbox for one payment. With `reuse`, an open one for the same amount and label is given instead. */
  'payjoin.open': method<MailboxReceipt & { findings: Finding[] }>()({
    wallet: walletRef,
    sats: sats.default(0),
    label: labelText.default(''),
    directory: server,
    relay: server,
    waitSeconds: z.number().int().min(1).max(MAX_WAIT_SECONDS).default(86_400),
    reuse: z.boolean().default(false),
  }),
  /** Of every wallet, newest first. In a window, asking sets all stored sessions going. */
  'payjoin.mailboxes': method<{ mailboxes: MailboxReceipt[] }>()({}),
  /** Works on a mailbox until its state changes. */
  'payjoin.follow': method<MailboxReceipt>()({ id: recordId }),
  /** Stops waiting, and turns down a sender who has come. One that has ended is forgotten. */
  'payjoin.close': method<Done>()({ id: recordId }),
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
