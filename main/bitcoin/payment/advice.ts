import type { Advice, Outcome } from '../../../shared/api/payments';
import { count } from '../../../shared/words';
import { type Fated, isAlive, type Version } from './outcome';

export interface Known extends Version {
  /** Null for one that cannot be opened here: deleted, or made by another program. */
  id: string | null;
  createdAt: number;
  complete: boolean;
}

/** What advice needs beyond the versions. Each is asked only where it matters. */
export interface Surroundings {
  /** Whether a version can be made that excludes all the others. */
  canRetry(): boolean;
  /** The payment here that this absent transaction belongs to. */
  paymentIdOf(txid: string): string | null;
  /** Whether a transaction that took its coins gives money to one of its recipients. */
  rivalPaysRecipient(): boolean;
  confirmations(): number;
}

const NOT_AGAIN = 'so do not make a new payment';

/** The version that stands for the payment: the one in a block, else the one being worked on, else the one sent. */
export function leadOf<V extends Fated<Known>>(versions: readonly V[]): V | undefined {
  const shown = versions.filter(({ id }) => id !== null);
  const confirmed = shown.find(({ fate }) => fate.state === 'confirmed');
  if (confirmed) return confirmed;
  const alive = shown.filter(isAlive);
  const waiting = alive.findLast(({ fate }) => fate.state === 'waiting');
  const unhindered = (version: V): boolean => version.fate.rivals.length + version.fate.missing.length === 0;
  const newest = alive.at(-1);
  if (newest && !newest.sent && newest.fate.missing.length === 0) return newest;
  return waiting ?? alive.findLast(unhindered) ?? newest ?? shown.findLast(({ pays }) => pays) ?? shown.at(-1);
}

function advice(step: Advice['step'], sentence: string, id: string | null = null): Advice {
  return { step, sentence, id };
}

function whenVoid(versions: readonly Fated<Known>[], lead: Fated<Known>, around: Surroundings): Advice {
  if (versions.some(({ pays, fate }) => !pays && fate.state === 'confirmed')) {
    return advice('none', 'It is cancelled: nobody was paid, and no version of it can confirm now.');
  }
  if (around.rivalPaysRecipient() || !versions.some(({ pays }) => pays)) {
    return advice(
      'none',
      'It can never confirm, but the transaction that took its coins may have paid the same recipient, so check the history before you pay again.',
    );
  }
  return advice(
    'retry',
    'Its coins went another way, so nobody was paid and it can never confirm: retry it if the money is still owed.',
    lead.id,
  );
}

function whenHindered(lead: Fated<Known>, around: Surroundings): Advice {
  const { rivals, missing } = lead.fate;
  const parentId = rivals.length === 0 ? around.paymentIdOf(missing.at(-1) ?? '') : null;
  if (parentId) {
    const sentence = `It spends from another payment that is not on the network, and both can still confirm, ${NOT_AGAIN}: settle that one first.`;
    return advice('send-parent', sentence, parentId);
  }
  const cause =
    missing.length === 0
      ? 'Another transaction has taken its coins for now'
      : 'A transaction that it spends from has left the network';
  if (lead.pays && around.canRetry()) {
    const sentence = `${cause}, but it can still confirm, ${NOT_AGAIN}: retry it, which cannot pay twice.`;
    return advice('retry', sentence, lead.id);
  }
  return advice('wait', `${cause}, but the payment can still confirm, ${NOT_AGAIN}: wait for a block to settle it.`);
}

function whenUnsent(versions: readonly Fated<Known>[], lead: Fated<Known>, outcome: Outcome): Advice {
  const what = lead.pays ? 'this version' : 'the cancellation';
  const next = lead.complete ? 'broadcast' : 'gather the signatures for';
  const before = {
    pending: `An earlier version waits for a block and can pay at any time: ${next} ${what} to replace it.`,
    unsettled: `An earlier version was sent and can still confirm, ${NOT_AGAIN}: ${next} ${what}.`,
  };
  const step = lead.complete ? 'broadcast' : 'sign';
  if (outcome === 'pending' || outcome === 'unsettled') return advice(step, before[outcome], lead.id);
  if (!lead.complete && versions.some((version) => version.complete && isAlive(version))) {
    const signed = `An earlier version is fully signed and anyone with a copy could send it, ${NOT_AGAIN}: gather the signatures for this one.`;
    return advice(step, signed, lead.id);
  }
  const sentence = lead.complete
    ? 'It is fully signed and not yet sent, though anyone with a copy could send it: broadcast it.'
    : 'It is not sent, and no money can move until it is signed: gather the signatures.';
  return advice(step, sentence, lead.id);
}

/** One sentence: what has happened, whether the money can still move, and the one next step. */
export function adviceOn(versions: readonly Fated<Known>[], outcome: Outcome, around: Surroundings): Advice {
  const lead = leadOf(versions) ?? versions.at(-1);
  if (outcome === 'paid' || !lead) {
    return advice(
      'none',
      `It is paid, with ${count(around.confirmations(), 'confirmation')}: there is nothing more to do.`,
    );
  }
  if (outcome === 'void') return whenVoid(versions, lead, around);
  const waiting = versions.find(({ fate }) => fate.state === 'waiting');
  const inHand = lead.id !== null && !lead.sent && lead.fate.state === 'possible' && lead.fate.missing.length === 0;
  if (inHand) return whenUnsent(versions, lead, outcome);
  if (waiting?.pays) {
    return advice('wait', 'It is sent and waits for a block, and until then it can be sped up or cancelled.');
  }
  if (waiting) {
    return advice(
      'wait',
      `The cancellation is sent, but the payment can still go through until that is in a block, ${NOT_AGAIN}: wait.`,
    );
  }
  if (lead.id === null || lead.fate.state === 'ruled-out') {
    const sentence = `A version that was deleted here, or made elsewhere, can still confirm, ${NOT_AGAIN}: cancel or retry it.`;
    return advice(around.canRetry() ? 'retry' : 'wait', sentence, lead.id);
  }
  if (lead.fate.rivals.length + lead.fate.missing.length > 0) return whenHindered(lead, around);
  const what = lead.pays
    ? 'It was sent and is not in the mempool now, but it'
    : 'The cancellation is not in the mempool now, and the payment';
  return advice('send-again', `${what} can still confirm, ${NOT_AGAIN}: send it again.`, lead.id);
}

/** For a payjoin that pays this wallet, which only its sender can finish, send or replace. */
export function adviceOnIncoming(outcome: Outcome, usual: Advice, signaturesMissing: number): Advice {
  if (outcome === 'paid') return usual;
  if (outcome === 'void')
    return advice('none', 'This payjoin can never confirm: see the history for what has arrived.');
  if (outcome === 'pending') return advice('wait', 'The money is on its way, and is yours once it is in a block.');
  if (outcome === 'unsent' && signaturesMissing > 0) return usual;
  return advice('wait', 'The sender has yet to finish it, and can still take it back: wait.');
}
