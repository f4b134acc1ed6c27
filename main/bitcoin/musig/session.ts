import { nonceAggregate, Session } from '@scure/btc-signer/musig2.js';
import { must } from '../../../shared/errors';
import { isPoint } from '../curve';
import { outputKeyOf, tapTweakOf } from '../descriptor/derive';
import { tweaksOf } from '../keys/children';
import { type Field, field, INPUT } from '../psbt/psbt';
import { xOnly } from '../psbt/wallet-fields';
import { EMPTY, equalBytes } from '../transaction/bytes';
import { SIGHASH_DEFAULT, type Sighasher } from '../transaction/sighash';
import type { AggregateKey, DerivedOutput, TapLeaf } from '../wallet';
import { asParent } from './aggregate';

/** By participant, in the order of aggregation. */
export type Contributions = readonly (Uint8Array | undefined)[];

export function isComplete(contributions: Contributions): contributions is Uint8Array[] {
  return !contributions.includes(undefined);
}

export const isNonce = (nonce: Uint8Array): boolean =>
  nonce.length === 66 && isPoint(nonce.subarray(0, 33)) && isPoint(nonce.subarray(33));

/** The public nonces and the verified shares of one MuSig2 signature: one aggregate key, on one input, in one attempt. */
export class MusigSession {
  readonly nonces: (Uint8Array | undefined)[];
  readonly shares: (Uint8Array | undefined)[];
  /** What the signature verifies under: on the key path, the output key. */
  readonly signingKey: Uint8Array;
  private current: Session | undefined;

  constructor(
    readonly inputIndex: number,
    readonly key: AggregateKey,
    readonly leaf: TapLeaf | null,
    private readonly output: DerivedOutput,
    private readonly sighasher: Sighasher,
  ) {
    this.nonces = key.participants.map(() => undefined);
    this.shares = key.participants.map(() => undefined);
    this.signingKey = leaf ? key.publicKey : outputKeyOf(xOnly(key.publicKey), must(output.taproot).merkleRoot);
  }

  message(): Uint8Array {
    return this.sighasher.taproot(this.inputIndex, this.leaf?.hash ?? null, SIGHASH_DEFAULT);
  }

  /** BIP-373's key for this participant's nonce and share. */
  fieldKey(participant: number): Uint8Array {
    const { publicKey } = must(this.key.participants[participant]);
    return new Uint8Array(Buffer.concat([publicKey, this.signingKey, this.leaf?.hash ?? EMPTY]));
  }

  /** Whose field has this key; -1 if it is not of this session. A key path's may name the internal key. */
  participantOf(fieldKey: Uint8Array): number {
    const named = fieldKey.subarray(34, 66);
    const isOurs =
      equalBytes(fieldKey.subarray(66), this.leaf?.hash ?? EMPTY) &&
      [this.signingKey, this.key.publicKey].some((key) => equalBytes(xOnly(key), named));
    const signer = fieldKey.subarray(0, 33);
    return isOurs ? this.key.participants.findIndex(({ publicKey }) => equalBytes(publicKey, signer)) : -1;
  }

  /** BIP-327's context: a plain tweak for each step from the aggregate, and on the key path taproot's x-only one. */
  contextFor(nonces: Uint8Array[]): Session {
    const { root, steps, participants, publicKey } = this.key;
    const tweaks = tweaksOf(asParent(root), steps);
    if (!this.leaf) tweaks.push(tapTweakOf(xOnly(publicKey), must(this.output.taproot).merkleRoot));
    const publicKeys = participants.map((participant) => participant.publicKey);
    const isXOnly = tweaks.map((_, at) => at === steps.length);
    return new Session(nonceAggregate(nonces), publicKeys, this.message(), tweaks, isXOnly);
  }

  /** Keeps the share if it verifies against this attempt's nonces, all of which must be there. */
  offerShare(participant: number, share: Uint8Array): boolean {
    if (share.length !== 32 || !isComplete(this.nonces)) return false;
    this.current ??= this.contextFor(this.nonces);
    if (!this.current.partialSigVerify(share, this.nonces, participant)) return false;
    this.shares[participant] = share;
    return true;
  }

  /** Null until every share is there. The caller verifies it, as it does any signature. */
  signature(): Uint8Array | null {
    return isComplete(this.shares) ? must(this.current).partialSigAgg(this.shares) : null;
  }

  clear(): void {
    this.nonces.fill(undefined);
    this.shares.fill(undefined);
    this.current = undefined;
  }

  fields(): Field[] {
    const written = (type: number, values: Contributions): Field[] =>
      values.flatMap((value, at) => (value ? [field(type, value, this.fieldKey(at))] : []));
    return [...written(INPUT.musigNonce, this.nonces), ...written(INPUT.musigShare, this.shares)];
  }
}
