/** One transaction's MuSig2 signing, in numbered attempts. It holds public nonces and shares, and never a secret. */
import { must } from '../../../shared/errors';
import { fromHex, toHex } from '../hash';
import { type Field, INPUT } from '../psbt/psbt';
import type { InputSignatures, Slot } from '../review/signatures';
import { equalBytes } from '../transaction/bytes';
import type { Sighasher } from '../transaction/sighash';
import { isAggregate } from '../wallet';
import { isComplete, isNonce, MusigSession } from './session';

/** What is kept of an attempt that was given up, so that its late replies are known for what they are. */
export interface EarlierAttempt {
  /** In hex, by input and field key. */
  nonces: Record<string, string>;
  /** The cosigners who gave a share in it, as key indexes. */
  approvedBy: number[];
}

export type RoundFault = 'stale' | 'second-nonce' | 'bad-nonce' | 'early-share' | 'bad-share' | 'unverifiable';

export type Taken =
  { fault: 'stranger' } | { fault: RoundFault; keyIndex: number } | { fault: null; keyIndex: number; isNew: boolean };

const MAX_EARLIER_ATTEMPTS = 20;

export const isRoundField = ({ type }: Field): boolean => type === INPUT.musigNonce || type === INPUT.musigShare;

const nameOf = (session: MusigSession, participant: number): string =>
  `${session.inputIndex}:${toHex(session.fieldKey(participant))}`;

export class Rounds {
  attempt = 1;
  /** For each input, by slot: null where the key is not an aggregate. Every input of ours has the same slots. */
  private readonly sessions: (MusigSession | null)[][];
  private readonly finishedSlots = new Set<number>();

  constructor(
    private readonly own: readonly (InputSignatures | null)[],
    private readonly sighasher: Sighasher,
    public earlier: readonly EarlierAttempt[],
  ) {
    this.sessions = own.map((input, index) =>
      input?.output.aggregates.length
        ? input.slots.map(({ key, leaf }) =>
            isAggregate(key) ? new MusigSession(index, key, leaf, input.output, sighasher) : null,
          )
        : [],
    );
  }

  get begun(): boolean {
    return this.all().some(({ nonces }) => nonces.some(Boolean));
  }

  /** The key indexes of those who gave a share, in this attempt or in one that was given up. */
  approvers(): number[] {
    const now = this.all().flatMap(({ key, shares }) => key.participants.filter((_, at) => shares[at]));
    return [...now.map(({ keyIndex }) => keyIndex), ...this.earlier.flatMap(({ approvedBy }) => approvedBy)];
  }

  private all(): MusigSession[] {
    return this.sessions.flat().filter((session) => session !== null);
  }

  /** Undefined for a key that is not an aggregate. */
  sessionFor(inputIndex: number, { key, leaf }: Slot): MusigSession | undefined {
    const input = this.own[inputIndex];
    const slot = isAggregate(key) && input?.slotFor(key.publicKey, leaf?.hash ?? null);
    return (slot && this.sessions[inputIndex]?.[must(input).slots.indexOf(slot)]) || undefined;
  }

  /** Whether its key has signed every input. Until then a device may need the nonces of them all. */
  isFinished(session: MusigSession): boolean {
    const at = must(this.sessions[session.inputIndex]).indexOf(session);
    if (!this.finishedSlots.has(at) && this.own.every((input) => !input || input.in(must(input.slots[at])))) {
      this.finishedSlots.add(at);
    }
    return this.finishedSlots.has(at);
  }

  /** Gives up this attempt's nonces, and with them its shares. Finished signatures stay. */
  advanceTo(attempt: number): void {
    const nonces: EarlierAttempt['nonces'] = {};
    const approvedBy = new Set<number>();
    for (const session of this.all()) {
      for (const [at, { keyIndex }] of session.key.participants.entries()) {
        const nonce = session.nonces[at];
        if (nonce) nonces[nameOf(session, at)] = toHex(nonce);
        if (session.shares[at]) approvedBy.add(keyIndex);
      }
    }
    if (this.begun)
      this.earlier = [...this.earlier, { nonces, approvedBy: [...approvedBy] }].slice(-MAX_EARLIER_ATTEMPTS);
    for (const session of this.all()) session.clear();
    this.attempt = attempt;
  }

  private takeNonce(session: MusigSession, at: number, nonce: Uint8Array): RoundFault | null {
    if (this.earlier.some(({ nonces }) => nonces[nameOf(session, at)] === toHex(nonce))) return 'stale';
    if (!isNonce(nonce)) return 'bad-nonce';
    // Shares that were made with the first would no longer add up.
    if (session.nonces[at]) return 'second-nonce';
    session.nonces[at] = nonce;
    return null;
  }

  /** An honest signer's late share must not be taken for a wrong one. */
  private isEarlierShare(session: MusigSession, at: number, share: Uint8Array): boolean {
    return this.earlier.some((attempt) => {
      const written = session.key.participants.map((_, each) => attempt.nonces[nameOf(session, each)]);
      const nonces = written.map((hex) => (hex ? fromHex(hex) : undefined));
      return isComplete(nonces) && session.contextFor(nonces).partialSigVerify(share, nonces, at);
    });
  }

  private takeShare(session: MusigSession, at: number, share: Uint8Array): RoundFault | null {
    if (!this.sighasher.knowsAllSpent()) return 'unverifiable';
    if (share.length !== 32) return 'bad-share';
    if (!session.offerShare(at, share)) {
      if (this.isEarlierShare(session, at, share)) return 'stale';
      return isComplete(session.nonces) ? 'bad-share' : 'early-share';
    }
    const signature = session.signature();
    if (signature && must(this.own[session.inputIndex]).offer(session, signature)) {
      throw new Error('Verified MuSig2 shares gave a signature that does not verify');
    }
    return null;
  }

  /** Takes one nonce or share. `attempt` is the number that came with it, if any did. */
  take(inputIndex: number, { type, key, value }: Field, attempt: number | null): Taken {
    const session = this.sessions[inputIndex]?.find((each) => each && each.participantOf(key) >= 0);
    if (!session) return { fault: 'stranger' };
    const at = session.participantOf(key);
    const { keyIndex } = must(session.key.participants[at]);
    if (this.isFinished(session)) return { fault: null, keyIndex, isNew: false };
    if (attempt !== null && attempt < this.attempt) return { fault: 'stale', keyIndex };
    const isShare = type === INPUT.musigShare;
    const held = (isShare ? session.shares : session.nonces)[at];
    if (held && equalBytes(held, value)) return { fault: null, keyIndex, isNew: false };
    const fault = isShare ? this.takeShare(session, at, value) : this.takeNonce(session, at, value);
    return fault ? { fault, keyIndex } : { fault, keyIndex, isNew: true };
  }

  /** Once there is a signature they are left out, which spares every later review the checking of them. */
  fields(inputIndex: number): Field[] {
    return must(this.sessions[inputIndex]).flatMap((session) =>
      !session || this.isFinished(session) ? [] : session.fields(),
    );
  }
}
