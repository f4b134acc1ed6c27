import { must } from '../../../shared/errors';
import type { Verify } from '../curve';
import { attemptIn } from '../musig/attempt-field';
import { type EarlierAttempt, isRoundField, type RoundFault, Rounds } from '../musig/rounds';
import { type Field, INPUT, type Psbt } from '../psbt/psbt';
import { finalsOf } from '../psbt/values';
import { xOnly } from '../psbt/wallet-fields';
import { timeSlice } from '../time-slice';
import { equalBytes } from '../transaction/bytes';
import { pushesOf } from '../transaction/script';
import type { Sighasher } from '../transaction/sighash';
import type { Transaction } from '../transaction/transaction';
import { verifyInput } from '../transaction/verify';
import { type DerivedOutput, holdersOf, type Satisfaction } from '../wallet';
import { type Fault, InputSignatures, type Slot } from './signatures';

/** A signature as a device hands it over, outside any PSBT. */
export interface OfferedSignature {
  inputIndex: number;
  /** 33 bytes, or 32 for taproot. */
  publicKey: Uint8Array;
  leafHash: Uint8Array | null;
  /** As it goes into a witness. */
  signature: Uint8Array;
}

/** A MuSig2 nonce or share, as its BIP-373 field. */
export interface OfferedRound {
  inputIndex: number;
  field: Field;
}

export type Offered = OfferedSignature | OfferedRound;

/** What came back from a signer. It is mined for signatures, and nothing else in it is used. */
export type Returned =
  | { kind: 'psbt'; psbt: Psbt }
  | { kind: 'transaction'; tx: Transaction }
  | { kind: 'signatures'; signatures: readonly Offered[] };

export type Rejection = { inputIndex: number } & (
  | {
      fault: Fault | RoundFault /** Whose it may be: several when a finished witness does not say. */;
      keyIndexes: number[];
    }
  | { fault: 'stranger' }
  | { fault: 'foreign'; reason: string }
);

/** What one source held. */
export interface Harvest {
  valid: number;
  added: number;
  /** The keys that made the signatures and shares that were new. A nonce is no sign of a key, nor of consent. */
  addedBy: Set<number>;
  /** At most one for each input. */
  rejections: Rejection[];
}

const keyIndexesOf = ({ key }: Slot): number[] => holdersOf(key).map(({ keyIndex }) => keyIndex);

function offeredIn(fields: readonly Field[], inputIndex: number, output: DerivedOutput): OfferedSignature[] {
  const offered: OfferedSignature[] = [];
  for (const { type, key, value: signature } of fields) {
    if (type === INPUT.partialSignature) offered.push({ inputIndex, publicKey: key, leafHash: null, signature });
    else if (type === INPUT.tapKeySignature) {
      offered.push({ inputIndex, publicKey: output.script.subarray(2), leafHash: null, signature });
    } else if (type === INPUT.tapScriptSignature) {
      offered.push({ inputIndex, publicKey: key.subarray(0, 32), leafHash: key.subarray(32), signature });
    }
  }
  return offered;
}

/** The items of a finished input that must be signatures, and the slots that they can be for. */
function candidatesIn(
  { scriptSig, witness }: Satisfaction,
  input: InputSignatures,
): { items: Uint8Array[]; slots: Slot[] } {
  const { taproot, witnessScript } = input.output;
  if (taproot && witness.length === 1) return { items: witness, slots: input.slots.slice(0, 1) };
  const stack = taproot || witnessScript ? witness : (pushesOf(scriptSig) ?? [scriptSig, scriptSig]);
  const script = stack.at(-2);
  const slots = input.slots.filter(({ leaf }) => !taproot || (leaf && script && equalBytes(leaf.script, script)));
  const isKey = (item: Uint8Array): boolean =>
    item.length <= 33 && slots.some(({ key }) => equalBytes(taproot ? xOnly(key.publicKey) : key.publicKey, item));
  return { items: stack.slice(0, taproot ? -2 : -1).filter((item) => item.length > 1 && !isKey(item)), slots };
}

/** The verified signatures of one frozen transaction. They only grow; MuSig2's shares belong to an attempt. */
export class Gathering {
  /** Null where the input is not ours. */
  readonly own: (InputSignatures | null)[];
  /** The finished inputs of other parties, each of which has been run. */
  readonly foreign: (Satisfaction | null)[];
  readonly rounds: Rounds;
  /** The same cosigners sign every input, so trying them first checks most signatures against one key only. */
  private readonly likelyKeys = new Set<number>();

  constructor(
    readonly sighasher: Sighasher,
    outputs: readonly (DerivedOutput | null)[],
    earlierAttempts: readonly EarlierAttempt[] = [],
    /** For a signature that names its key. One in a finished input is tried against several, and so verified at once. */
    private readonly verifyNamed?: Verify,
  ) {
    this.own = outputs.map((output, index) => output && new InputSignatures(output, sighasher, index));
    this.foreign = outputs.map(() => null);
    this.rounds = new Rounds(this.own, sighasher, earlierAttempts);
  }

  /** The key indexes of all who have signed anything, whatever the path, the input or the attempt. */
  approvers(): number[] {
    const signers = this.own.flatMap((input) => input?.signedSlots.flatMap(keyIndexesOf) ?? []);
    return [...new Set([...signers, ...this.rounds.approvers()])];
  }

  private keep(
    input: InputSignatures,
    slot: Slot,
    signature: Uint8Array,
    harvest: Harvest,
    verify?: Verify,
  ): Fault | null {
    const before = input.count;
    const fault = input.offer(slot, signature, verify);
    if (fault) return fault;
    harvest.valid++;
    harvest.added += input.count - before;
    for (const keyIndex of keyIndexesOf(slot)) {
      if (input.count > before) harvest.addedBy.add(keyIndex);
      this.likelyKeys.add(keyIndex);
    }
    return null;
  }

  private takeOffered(
    { inputIndex, publicKey, leafHash, signature }: OfferedSignature,
    harvest: Harvest,
  ): Rejection | null {
    const input = this.own[inputIndex];
    const slot = input?.slotFor(publicKey, leafHash);
    if (!input || !slot) return { inputIndex, fault: 'stranger' };
    const fault = this.keep(input, slot, signature, harvest, this.verifyNamed);
    return fault && { inputIndex, fault, keyIndexes: keyIndexesOf(slot) };
  }

  /** A finished input no longer says whose each signature is, so each is tried against the keys. */
  private takeFinal(
    input: InputSignatures,
    inputIndex: number,
    final: Satisfaction,
    harvest: Harvest,
  ): Rejection | null {
    const { items, slots } = candidatesIn(final, input);
    const rank = (slot: Slot, item: Uint8Array): number => {
      const held = input.in(slot);
      if (held) return equalBytes(held, item) ? 0 : 3;
      return keyIndexesOf(slot).every((keyIndex) => this.likelyKeys.has(keyIndex)) ? 1 : 2;
    };
    if (items.length === 0 || items.length > slots.length) return { inputIndex, fault: 'malformed', keyIndexes: [] };
    const open = new Set(slots);
    let fault: Fault | null = null;
    for (const item of items) {
      let last = 'invalid' as Fault | null;
      for (const slot of [...open].sort((a, b) => rank(a, item) - rank(b, item))) {
        last = this.keep(input, slot, item, harvest);
        if (!last) open.delete(slot);
        if (last !== 'invalid') break;
      }
      fault ??= last;
    }
    return fault && { inputIndex, fault, keyIndexes: [...new Set([...open].flatMap(keyIndexesOf))] };
  }

  private takeForeign(inputIndex: number, final: Satisfaction, harvest: Harvest): Rejection | null {
    const { state, reason } = verifyInput(this.sighasher, inputIndex, final);
    if (state === 'invalid') return { inputIndex, fault: 'foreign', reason };
    // What cannot be checked is not counted, so "complete" never rests on trust.
    if (state === 'inconclusive') return null;
    harvest.valid++;
    if (!this.foreign[inputIndex]) harvest.added++;
    this.foreign[inputIndex] ??= final;
    return null;
  }

  private takeInput(
    index: number,
    fields: readonly Field[],
    final: Satisfaction | null,
    harvest: Harvest,
  ): Rejection | null {
    const input = this.own[index];
    if (!input) return final && this.takeForeign(index, final, harvest);
    for (const offered of offeredIn(fields, index, input.output)) {
      const rejection = this.takeOffered(offered, harvest);
      if (rejection) return rejection;
    }
    return final && this.takeFinal(input, index, final, harvest);
  }

  /** After the signatures, since a finished one makes its rounds moot. */
  private async takeRounds(returned: Returned, harvest: Harvest): Promise<void> {
    if (!this.own.some((input) => input?.output.aggregates.length)) return;
    const attempt = returned.kind === 'psbt' ? attemptIn(returned.psbt.global) : null;
    const signed = harvest.added > 0;
    if (attempt !== null && attempt > this.rounds.attempt) {
      this.rounds.advanceTo(attempt);
      harvest.added++;
    }
    const refused = new Set(harvest.rejections.map(({ inputIndex }) => inputIndex));
    const slice = timeSlice();
    for (const { inputIndex, field } of roundsIn(returned)) {
      if (refused.has(inputIndex) || !this.own[inputIndex]) continue;
      const taken = this.rounds.take(inputIndex, field, attempt);
      if (taken.fault === null) {
        harvest.valid++;
        if (taken.isNew) harvest.added++;
        if (taken.isNew && field.type === INPUT.musigShare) harvest.addedBy.add(taken.keyIndex);
        // A signature that holds in any attempt is not thrown away for the old nonces that came with it.
      } else if (taken.fault !== 'stale' || !signed) {
        refused.add(inputIndex);
        harvest.rejections.push(
          taken.fault === 'stranger'
            ? { inputIndex, ...taken }
            : { inputIndex, fault: taken.fault, keyIndexes: [taken.keyIndex] },
        );
      }
      if (slice.due()) await slice.rest();
    }
  }

  /** Verifies each signature once. The caller has checked that `returned` is of the same transaction. */
  async take(returned: Returned): Promise<Harvest> {
    const harvest: Harvest = { valid: 0, added: 0, addedBy: new Set(), rejections: [] };
    const slice = timeSlice();
    const finals = finalsIn(returned);
    const offered = returned.kind === 'signatures' ? returned.signatures.filter((each) => 'signature' in each) : [];
    const steps = returned.kind === 'signatures' ? offered.length : this.own.length;
    for (let step = 0; step < steps; step++) {
      const fields = returned.kind === 'psbt' ? must(returned.psbt.inputs[step]) : [];
      const rejection =
        returned.kind === 'signatures'
          ? this.takeOffered(must(offered[step]), harvest)
          : this.takeInput(step, fields, finals[step] ?? null, harvest);
      if (rejection) harvest.rejections.push(rejection);
      if (slice.due()) await slice.rest();
    }
    await this.takeRounds(returned, harvest);
    return harvest;
  }
}

/** Nonces first, since a share is checked against them all. */
function roundsIn(returned: Returned): OfferedRound[] {
  if (returned.kind === 'transaction') return [];
  const offered =
    returned.kind === 'signatures'
      ? returned.signatures.filter((each) => 'field' in each)
      : returned.psbt.inputs.flatMap((fields, inputIndex) =>
          fields.filter(isRoundField).map((field) => ({ inputIndex, field })),
        );
  return offered.sort((a, b) => a.field.type - b.field.type);
}

function finalsIn(returned: Returned): (Satisfaction | null)[] {
  if (returned.kind === 'signatures') return [];
  if (returned.kind === 'psbt') return finalsOf(returned.psbt);
  const isFinal = ({ scriptSig, witness }: Satisfaction): boolean => scriptSig.length > 0 || witness.length > 0;
  return returned.tx.inputs.map(({ scriptSig, witness }) =>
    isFinal({ scriptSig, witness }) ? { scriptSig, witness } : null,
  );
}
