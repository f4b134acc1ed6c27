import { z } from 'zod';
import type { Finding } from '../findings';
import type { Place } from '../policy';
import { content, labelText, method, nameText, type OutFile, recordId, WHILE_LOCKED, walletRef } from './define';
import { deviceId } from './device-id';

export interface ReviewInput {
  outpoint: string;
  /** Null when nothing states it. */
  sats: number | null;
  ours: boolean;
  address: string | null;
  label: string;
}

export interface ReviewOutput {
  /** Null for a script that has none. */
  address: string | null;
  sats: number;
  role: 'payment' | 'change' | 'self' | 'data';
  place: Place | null;
  label: string;
  /** Its name in the address book, where it has one. */
  contact?: string;
  /** In hex, for a `data` output. */
  data: string | null;
}

/** Of one transaction. `conflicted`: another has taken one of its coins, for now or for good. */
export type PaymentStatus = 'draft' | 'ready' | 'broadcast' | 'confirmed' | 'conflicted';

/**
 * Of a payment, with all its versions. `unsettled`: one was sent, is in neither the mempool nor a block, and could still
 * confirm. `void`: none can, short of a reorganisation. Only then is paying again safe.
 */
export type Outcome = 'unsent' | 'pending' | 'paid' | 'unsettled' | 'void';

export const ORIGINS = [
  'built',
  'imported',
  'bump',
  'cancel',
  'retry',
  'child',
  'payjoin-proposal',
  'payjoin-receive',
] as const;

export interface Advice {
  /** What has happened, whether the money can still move, and the one next step. */
  sentence: string;
  step: 'sign' | 'broadcast' | 'send-again' | 'retry' | 'send-parent' | 'wait' | 'none';
  /** What the step is taken on: a version of this payment, or for `send-parent` another payment. */
  id: string | null;
}

export interface TimelineEntry {
  /** Null for a version that was deleted here, or made by another program. */
  id: string | null;
  txid: string;
  origin: (typeof ORIGINS)[number];
  createdAt: number;
  feeRateSatPerVb: number | null;
  /** False for a cancellation. */
  pays: boolean;
  /** `dropped`: sent, and not in the mempool now. Only `confirmed` and `ruled-out` are final. */
  state: 'draft' | 'signed' | 'waiting' | 'dropped' | 'confirmed' | 'ruled-out';
}

/** Where MuSig2 signing stands. In round 1 each signer gives a nonce, which approves nothing; in round 2 each signs. */
export interface MusigTurn {
  attempt: number;
  round: 1 | 2;
  /** As key indexes: those whose turn it is, in any order, and all who have yet to sign. */
  waitingFor: number[];
  unsigned: number[];
}

/** One version of a payment. */
export interface Review {
  id: string;
  /** Of the unsigned transaction. */
  txid: string;
  /** In base64, with all signatures so far. */
  psbt: string;
  inputs: ReviewInput[];
  outputs: ReviewOutput[];
  feeSats: number | null;
  /** The worst case when signed. */
  vsize: number;
  /** Fingerprints of those whose signature verifies on every input of ours. */
  signedBy: string[];
  complete: boolean;
  findings: Finding[];

  walletId: string;
  walletShortId: string;
  label: string;
  status: PaymentStatus;
  createdAt: number;
  origin: (typeof ORIGINS)[number];
  feeRateSatPerVb: number | null;
  locktime: number;
  /** The spending path that it follows, and that path's cosigners. */
  pathIndex: number;
  signers: { keyIndex: number; name: string; fingerprint: string; signed: boolean }[];
  signaturesMissing: number;
  /** Null unless its path needs a MuSig2 signature that is not made yet. */
  musig: MusigTurn | null;
  /** Whether the user has acknowledged every warning that it has now. */
  acknowledged: boolean;
  /** The id on the chain, once complete. It differs from `txid` for P2SH and nested inputs. */
  finalTxid: string | null;
  confirmations: number | null;
  /** The version that it was made from, and those made from it. */
  replaces: string | null;
  replacedBy: string[];
  /** The receiver's payjoin endpoint, where its payment request offered one. */
  payjoinEndpoint: string | null;

  /** The rest is the same for every version. Their ids, oldest first. */
  versions: string[];
  outcome: Outcome;
  advice: Advice;
  timeline: TimelineEntry[];
  /** The version to show for the payment, and the one that says whom it pays. */
  leadId: string;
  payingId: string;
}

/** One field of a PSBT, for the expert view. */
export interface PsbtField {
  /** Such as "Global", "Input 1" or "Output 2". */
  section: string;
  /** The name in its BIP, or "Unknown" or "Proprietary". */
  name: string;
  keyHex: string;
  value: string;
}

const id = recordId;

/** In the window, signing, exporting and broadcasting are refused with `unacknowledged` until the warnings are. */
export const paymentMethods = {
  /** Every version, newest first. `stillValid` are those that were deleted, signed, and could still confirm. */
  'payment.list': method<{ payments: Review[]; stillValid: Review[] }>()({
    wallet: walletRef,
    /** Leaves out the payments that are paid, which in an old wallet are nearly all. */
    unpaid: z.boolean().default(false),
  }),
  'payment.show': method<Review>()({ id }),
  'payment.fields': method<{ fields: PsbtField[] }>()({ id }),
  /** A PSBT made elsewhere. If it is a payment that we already hold, its signatures are added to that one. */
  'payment.import': method<Review>()({ wallet: walletRef, content }),
  /** Takes the signatures from a PSBT or raw transaction. */
  'payment.add': method<Review>()({ id, content }),
  'payment.acknowledge': method<Review>()({ id, codes: z.array(z.string().max(60)).max(50) }),
  'payment.sign': method<Review>()({
    id,
    key: nameText,
    /** Further software keys, which go through MuSig2's rounds together with the first. */
    withKeys: z.array(nameText).max(100).default([]),
    /** MuSig2's first round alone. The secret nonces wait in this process's memory, until it ends or locks. */
    nonceOnly: z.boolean().default(false),
  }),
  /** Gives up this MuSig2 attempt's nonces and shares, and begins the next. */
  'payment.restart': method<Review>()({ id }),
  /** `compact` leaves out the previous transactions. QR formats give frames, one to a line. */
  'payment.export': method<OutFile>()({
    id,
    format: z.enum(['psbt', 'base64', 'bbqr', 'ur', 'specter', 'hex']),
    compact: z.boolean().default(false),
    /** A device with a camera is sent only what it needs, in frames that it takes. */
    device: deviceId.optional(),
  }),
  'payment.broadcast': method<{ txid: string }>()({ id }),
  'payment.setLabel': method<Review>()({ id, label: labelText }),
  'payment.delete': method<{ findings: Finding[] }>()({ id }),
  /** With no store and no node. */
  'payment.combine': method<Review & { hex?: string }>()(
    { walletFile: content, original: content, signed: z.array(content).max(100) },
    WHILE_LOCKED,
  ),
};
