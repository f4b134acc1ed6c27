import { must } from '../../../shared/errors';
import type { Verify } from '../curve';
import { type Field, field, INPUT } from '../psbt/psbt';
import { xOnly } from '../psbt/wallet-fields';
import { ByteWriter, equalBytes } from '../transaction/bytes';
import type { Sighasher } from '../transaction/sighash';
import { ecdsaFault, type SignatureFault, schnorrFault } from '../transaction/signature';
import type { DerivedOutput, ScriptKey, TapLeaf } from '../wallet';

/** A place for one signature on one input: a key, and for a taproot script the leaf that it signs in. */
export interface Slot {
  readonly key: ScriptKey;
  readonly leaf: TapLeaf | null;
}

function slotsOf(output: DerivedOutput): Slot[] {
  if (!output.taproot) return output.keys.map((key) => ({ key, leaf: null }));
  const inLeaves = output.taproot.leaves.flatMap((leaf) => leaf.keys.map((key) => ({ key, leaf })));
  return [{ key: output.taproot.internalKey, leaf: null }, ...inLeaves];
}

/** `unverifiable`: a taproot signature covers every input's amount, and one of them is not known. */
export type Fault = SignatureFault | 'unverifiable';

/** The verified signatures on one input of ours. Nothing gets in unverified, and nothing is taken out. */
export class InputSignatures {
  readonly slots: readonly Slot[];
  private readonly held = new Map<Slot, Uint8Array>();
  private ecdsaDigest: Uint8Array | undefined;

  constructor(
    readonly output: DerivedOutput,
    private readonly sighasher: Sighasher,
    private readonly index: number,
  ) {
    this.slots = slotsOf(output);
  }

  /** A key path's signature may be offered under the internal key or the output key. */
  slotFor(publicKey: Uint8Array, leafHash: Uint8Array | null): Slot | undefined {
    if (!this.output.taproot) return this.slots.find(({ key }) => equalBytes(key.publicKey, publicKey));
    const wanted = xOnly(publicKey);
    if (!leafHash && equalBytes(wanted, this.output.script.subarray(2))) return this.slots[0];
    return this.slots.find(
      ({ key, leaf }) =>
        (leaf && leafHash ? equalBytes(leaf.hash, leafHash) : !leaf && !leafHash) &&
        equalBytes(xOnly(key.publicKey), wanted),
    );
  }

  private fault({ key, leaf }: Slot, signature: Uint8Array, verify?: Verify): Fault | null {
    const { output, sighasher, index } = this;
    if (output.taproot) {
      if (!sighasher.knowsAllSpent()) return 'unverifiable';
      const signer = leaf ? xOnly(key.publicKey) : output.script.subarray(2);
      return schnorrFault(signature, signer, (type) => sighasher.taproot(index, leaf?.hash ?? null, type), verify);
    }
    this.ecdsaDigest ??= ecdsaDigestOf(sighasher, index, output);
    return ecdsaFault(signature, key.publicKey, this.ecdsaDigest, verify);
  }

  /** Keeps the signature if it verifies, and otherwise says why not. */
  offer({ key, leaf }: Slot, signature: Uint8Array, verify?: Verify): Fault | null {
    // Identical leaves, or two expressions that reach one key, share a signature. It is kept under the first.
    const slot = must(this.slotFor(key.publicKey, leaf?.hash ?? null));
    const held = this.held.get(slot);
    if (held && equalBytes(held, signature)) return null;
    const fault = this.fault(slot, signature, verify);
    if (fault) return fault;
    // Of two valid signatures by one key the smaller stays, so the result does not depend on which came first.
    if (!held || (signature.length - held.length || Buffer.compare(signature, held)) < 0)
      this.held.set(slot, signature);
    return null;
  }

  get count(): number {
    return this.held.size;
  }

  get signedSlots(): Slot[] {
    return [...this.held.keys()];
  }

  in({ key, leaf }: Slot): Uint8Array | undefined {
    return this.lookup(key, leaf);
  }

  readonly lookup = (key: ScriptKey, leaf: TapLeaf | null): Uint8Array | undefined => {
    const slot = this.slotFor(key.publicKey, leaf?.hash ?? null);
    return slot && this.held.get(slot);
  };

  fields(): Field[] {
    return this.slots.flatMap((slot) => {
      const signature = this.held.get(slot);
      if (!signature) return [];
      if (!this.output.taproot) return [field(INPUT.partialSignature, signature, slot.key.publicKey)];
      if (!slot.leaf) return [field(INPUT.tapKeySignature, signature)];
      const key = new ByteWriter().bytes(xOnly(slot.key.publicKey)).bytes(slot.leaf.hash).finish();
      return [field(INPUT.tapScriptSignature, signature, key)];
    });
  }
}

/** The script comes from the descriptor, never from the PSBT. */
export function ecdsaDigestOf(sighasher: Sighasher, index: number, output: DerivedOutput): Uint8Array {
  if (output.witnessScript) return sighasher.segwit(index, output.witnessScript);
  return sighasher.legacy(index, must(output.redeemScript, 'a script to sign for'));
}
