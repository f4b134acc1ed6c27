/** Guesses, from what PSBTs say of themselves, the curve work that their review will ask for. None of it is believed. */
import { must } from '../../../shared/errors';
import { BRANCHES } from '../../../shared/policy';
import { descend } from '../keys/children';
import { HARDENED } from '../keys/path';
import { decodeXpub } from '../keys/xpub';
import { type Claim, type Lot, openClaimLot, openKeyLot } from '../lots';
import { fieldValue, INPUT, type Psbt } from '../psbt/psbt';
import { readOrigin, witnessUtxoOf } from '../psbt/values';
import { Sighasher } from '../transaction/sighash';
import { compactOf } from '../transaction/signature';
import type { Wallet } from '../wallet';

/** The wallet's keys at the places that the inputs name. */
export function foreseeKeys(wallet: Wallet, { inputs }: Psbt): Lot[] {
  const paths = inputs.flatMap((fields) => {
    const hint = fields.find(({ type }) => type === INPUT.derivation || type === INPUT.tapDerivation);
    return hint ? [readOrigin(hint.value, hint.type === INPUT.tapDerivation).path] : [];
  });
  return BRANCHES.flatMap((branch) => {
    const keys = wallet.outputAt({ branch, index: 0 }).keys.filter(({ steps }) => steps.length > 0);
    const named = paths.filter((path) => keys.some(({ steps }) => steps.at(-2) === path.at(-2)));
    const indexes = [...new Set(named.map((path) => path.at(-1) ?? HARDENED))].filter((index) => index < HARDENED);
    if (indexes.length === 0) return [];
    const parents = keys.map(({ keyIndex, steps }) =>
      descend(decodeXpub(must(wallet.keys[keyIndex]).xpub), steps.slice(0, -1)),
    );
    return [openKeyLot(parents, indexes)];
  });
}

/** The partial signatures on segwit inputs, in the order that review meets them. */
export function foreseeSignatures(original: Psbt, replies: readonly Psbt[]): Lot {
  const sighasher = new Sighasher(original.tx, original.inputs.map(witnessUtxoOf));
  const digests = original.inputs.map((fields, index) => {
    const script = fieldValue(fields, INPUT.witnessScript);
    return script && sighasher.spent[index] && sighasher.segwit(index, script);
  });
  const claims: Claim[] = [];
  for (const { inputs } of [original, ...replies]) {
    inputs.forEach((fields, index) => {
      const digest = digests[index];
      for (const { type, key, value } of fields) {
        const signature = type === INPUT.partialSignature && key.length === 33 && compactOf(value);
        if (digest && signature) claims.push([signature, digest, key]);
      }
    });
  }
  return openClaimLot(claims);
}
