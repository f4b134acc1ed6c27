import { must } from '../../../shared/errors';
import { type Field, INPUT, type Psbt } from '../psbt/psbt';
import { finalsOf } from '../psbt/values';
import { xOnly } from '../psbt/wallet-fields';
import { timeSlice } from '../time-slice';
import { equalBytes } from '../transaction/bytes';
import { pushesOf } from '../transaction/script';
import type { Sighasher } from '../transaction/sighash';
import type { Transaction } from '../transaction/transaction';
import { verifyInput } from '../transaction/verify';
import type { DerivedOutput, Satisfaction } from '../wallet';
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

/** What came back from a signer. It is mined for signatures, and nothing else in it is used. */
export type Returned =
  | { kind: 'psbt'; psbt: Psbt }
  | { kind: 'transaction'; tx: Transaction }
  | { kind: 'signatures'; signatures: readonly OfferedSignature[] };

export type Rejection = { inputIndex: number } & (
  | { fault: Fault /** Whose it may be: several when a finished witness does not say. */; keyIndexes: number[] }
  | { fault: 'stranger' }
  | { fault: 'foreign'; reason: string }
);

/** What one source held. */
export interface Harvest {
  valid: number;
  added: number;
  /** The keys that made the signatures that were new. */
  addedBy: Set<number>;
  /** At most one for each input. */
  rejections: Rejection[];
}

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

/** The verified signatures of one frozen transaction. They only grow. */
export class Gathering {
  /** Null where the input is not ours. */
  readonly own: (InputSignatures | null)[];
  /** The finished inputs of other parties, each of which has been run. */
  readonly foreign: (Satisfaction | null)[];
  /** The same cosigners sign every input, so trying them first checks most signatures against one key only. */
  private readonly likelyKeys = new Set<number>();

  constructor(
    readonly sighasher: Sighasher,
    outputs: readonly (DerivedOutput | null)[],
  ) {
    this.own = outputs.map((output, index) => output && new InputSignatures(output, sighasher, index));
    this.foreign = outputs.map(() => null);
  }

  private keep(input: InputSignatures, slot: Slot, signature: Uint8Array, harvest: Harvest): Fault | null {
    const before = input.count;
    const fault = input.offer(slot, signature);
    if (fault) return fault;
    harvest.valid++;
    harvest.added += input.count - before;
    if (input.count > before) harvest.addedBy.add(slot.key.keyIndex);
    this.likelyKeys.add(slot.key.keyIndex);
    return null;
  }

  private takeOffered(
    { inputIndex, publicKey, leafHash, signature }: OfferedSignature,
    harvest: Harvest,
  ): Rejection | null {
    const input = this.own[inputIndex];
    const slot = input?.slotFor(publicKey, leafHash);
    if (!input || !slot) return { inputIndex, fault: 'stranger' };
    const fault = this.keep(input, slot, signature, harvest);
    return fault && { inputIndex, fault, keyIndexes: [slot.key.keyIndex] };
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
      return this.likelyKeys.has(slot.key.keyIndex) ? 1 : 2;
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
    return fault && { inputIndex, fault, keyIndexes: [...new Set([...open].map(({ key }) => key.keyIndex))] };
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

  /** Verifies each signature once. The caller has checked that `returned` is of the same transaction. */
  async take(returned: Returned): Promise<Harvest> {
    const harvest: Harvest = { valid: 0, added: 0, addedBy: new Set(), rejections: [] };
    const slice = timeSlice();
    const finals = finalsIn(returned);
    const steps = returned.kind === 'signatures' ? returned.signatures.length : this.own.length;
    for (let step = 0; step < steps; step++) {
      const fields = returned.kind === 'psbt' ? must(returned.psbt.inputs[step]) : [];
      const rejection =
        returned.kind === 'signatures'
          ? this.takeOffered(must(returned.signatures[step]), harvest)
          : this.takeInput(step, fields, finals[step] ?? null, harvest);
      if (rejection) harvest.rejections.push(rejection);
      if (slice.due()) await slice.rest();
    }
    return harvest;
  }
}

function finalsIn(returned: Returned): (Satisfaction | null)[] {
  if (returned.kind === 'signatures') return [];
  if (returned.kind === 'psbt') return finalsOf(returned.psbt);
  const isFinal = ({ scriptSig, witness }: Satisfaction): boolean => scriptSig.length > 0 || witness.length > 0;
  return returned.tx.inputs.map(({ scriptSig, witness }) =>
    isFinal({ scriptSig, witness }) ? { scriptSig, witness } : null,
  );
}
