import type { PaymentStatus, Review, TimelineEntry } from '../../../shared/api/payments';
import { must } from '../../../shared/errors';
import { adviceOn, leadOf, type Surroundings } from '../../bitcoin/payment/advice';
import { tieTo } from '../../bitcoin/payment/exclusion';
import { isAlive } from '../../bitcoin/payment/outcome';
import { confirmationsOf } from '../sync/state';
import { type BookVersion, isCommitted, type Payment, type PaymentBook } from './book';

/** Where one version stands, and its payment. It is worked out from the chain each time. */
export interface Standing
  extends Pick<
    Review,
    'status' | 'confirmations' | 'replacedBy' | 'versions' | 'outcome' | 'advice' | 'timeline' | 'leadId' | 'payingId'
  > {
  /** Its id on the chain or in the mempool, if it is there. */
  seenTxid: string | null;
  /** Whether a transaction that paid one of its coins has itself been replaced or undone. */
  lostCoin: boolean;
}

const BLOCKED: Review['advice'] = {
  step: 'none',
  sentence: 'Quorate will not sign, export or broadcast it: find out where it came from.',
  id: null,
};

export function feeRateOf({ feeSats, vsize }: { feeSats: number | null; vsize: number }): number | null {
  return feeSats === null ? null : Math.floor((feeSats * 100) / vsize) / 100;
}

function confirmationsFor({ chain }: PaymentBook, version: BookVersion | undefined): number | null {
  const seen = chain.transactions.get(version?.seenTxid ?? '');
  return seen ? confirmationsOf(chain, seen.height) : null;
}

function hasLostCoin({ chain }: PaymentBook, { record, seenTxid }: BookVersion): boolean {
  const unsynced = new Set(record?.unsyncedInputs);
  const lost = (outpoint: string, index: number): boolean => !unsynced.has(index) && !chain.outputs.has(outpoint);
  return !seenTxid && chain.scan === 'done' && must(record).outpoints.some(lost);
}

function statusOf({ chain }: PaymentBook, version: BookVersion, lostCoin: boolean): PaymentStatus {
  const { fate, inputs, acceptedAt, complete } = version;
  if (fate.state === 'confirmed') return 'confirmed';
  if (fate.state === 'waiting') return 'broadcast';
  // An unsent version with a rival in the mempool may be meant to replace it.
  const pushedOut = acceptedAt !== null && inputs.some((input) => chain.spentBy.has(input));
  if (fate.state === 'ruled-out' || lostCoin || pushedOut) return 'conflicted';
  return complete ? 'ready' : 'draft';
}

function timelineOf({ versions }: Payment): TimelineEntry[] {
  return versions
    .filter((version) => version.id !== null || isCommitted(version))
    .map(({ id, txid, origin, createdAt, outline, pays, fate, sent, complete }) => {
      const unseen = sent ? 'dropped' : complete ? 'signed' : 'draft';
      const state = fate.state === 'possible' ? unseen : fate.state;
      return { id, txid, origin, createdAt, feeRateSatPerVb: feeRateOf(outline), pays, state };
    });
}

function surroundingsOf(book: PaymentBook, { versions }: Payment, frozen: ReadonlySet<string>): Surroundings {
  const { chain, view, payments } = book;
  return {
    canRetry() {
      const own = new Set(versions.flatMap(({ inputs }) => inputs));
      const rank = (outpoint: string): number | null =>
        chain.outputs.has(outpoint) && (own.has(outpoint) || !frozen.has(outpoint)) ? 0 : null;
      return !tieTo(versions, [], view, rank).loose.some(isAlive);
    },
    paymentIdOf: (txid) =>
      payments.flatMap((other) => other.versions).find((version) => version.txid === txid)?.id ?? null,
    rivalPaysRecipient() {
      const recipients = new Set(versions.flatMap(({ outline }) => outline.payouts.map(({ address }) => address)));
      const rivals = versions.flatMap(({ fate }) =>
        fate.rivals.flatMap(({ txid }) => chain.transactions.get(txid) ?? []),
      );
      return rivals.some(({ payees }) => payees.some((address) => recipients.has(address)));
    },
    confirmations: () =>
      confirmationsFor(
        book,
        versions.find(({ fate }) => fate.state === 'confirmed'),
      ) ?? 1,
  };
}

export function standingOf(book: PaymentBook, id: string, frozen: ReadonlySet<string>): Standing {
  const { payment, version } = book.find(id);
  const { versions, outcome } = payment;
  const lostCoin = hasLostCoin(book, version);
  const lead = leadOf(versions);
  const shown = versions.filter((each) => each.id !== null);
  return {
    status: statusOf(book, version, lostCoin),
    seenTxid: version.seenTxid,
    confirmations: confirmationsFor(book, version),
    lostCoin,
    replacedBy: shown.flatMap((each) => (each.record?.replaces === id ? [each.record.id] : [])).reverse(),
    versions: versions.flatMap((each) => (each.id !== null || each === version ? [must(each.record).id] : [])),
    outcome,
    advice: version.record?.blocked ? BLOCKED : adviceOn(versions, outcome, surroundingsOf(book, payment, frozen)),
    timeline: timelineOf(payment),
    leadId: lead?.id ?? id,
    payingId: (lead?.pays ? lead : shown.findLast(({ pays }) => pays))?.id ?? id,
  };
}

/** For a PSBT that no store holds, and of whose fate nothing is known. */
export function standingAlone(
  id: string,
  txid: string,
  outline: { feeSats: number | null; vsize: number },
  complete: boolean,
): Standing {
  const sentence = complete ? 'It is fully signed: broadcast it.' : 'It is not fully signed: gather the signatures.';
  const state = complete ? 'signed' : 'draft';
  return {
    status: complete ? 'ready' : 'draft',
    seenTxid: null,
    confirmations: null,
    lostCoin: false,
    replacedBy: [],
    versions: [id],
    outcome: 'unsent',
    advice: { step: complete ? 'broadcast' : 'sign', sentence, id },
    timeline: [
      { id, txid, origin: 'imported', createdAt: Date.now(), feeRateSatPerVb: feeRateOf(outline), pays: true, state },
    ],
    leadId: id,
    payingId: id,
  };
}
