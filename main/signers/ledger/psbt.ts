import { INPUT, OUTPUT, type Psbt } from '../../bitcoin/psbt/psbt';
import { equalBytes } from '../../bitcoin/transaction/bytes';
import type { Offered, Signable } from '../signer';

const READ_IN_INPUTS: number[] = [
  INPUT.previousTransaction,
  INPUT.sighashType,
  INPUT.redeemScript,
  INPUT.witnessScript,
];
const READ_IN_OUTPUTS: number[] = [OUTPUT.redeemScript, OUTPUT.witnessScript, OUTPUT.derivation, OUTPUT.tapDerivation];

/**
 * Leaves out what the app does not read, since it fetches every field's key in several round trips. It signs for each
 * of its keys that has a derivation, so those of other spending paths go too: nobody chose to authorise those.
 */
export function psbtForLedger({ wallet, psbt, own, pathIndex }: Signable, pathIndexes = [pathIndex]): Psbt {
  const inputs = psbt.inputs.map((fields, index) => {
    const output = own[index];
    const onPath = pathIndexes
      .flatMap((at) => (output ? wallet.signersOf(output, at) : []))
      .map(({ key }) => key.publicKey);
    return fields.filter(({ type, key }) => {
      if (type === INPUT.derivation) return onPath.some((publicKey) => equalBytes(publicKey, key));
      if (type === INPUT.tapDerivation) return onPath.some((publicKey) => equalBytes(publicKey.subarray(1), key));
      // The app takes any input with this field for segwit.
      if (type === INPUT.witnessUtxo) return !output || wallet.scriptType !== 'p2sh';
      return READ_IN_INPUTS.includes(type);
    });
  });
  const outputs = psbt.outputs.map((fields) => fields.filter(({ type }) => READ_IN_OUTPUTS.includes(type)));
  return { tx: psbt.tx, global: [], inputs, outputs };
}

/** Apps before 2.4.0 sign for every spending path, whatever the PSBT holds. */
export function isOnPath({ wallet, own, pathIndex }: Signable, offered: Offered): boolean {
  // An app that knows MuSig2 keeps to the keys that it is given.
  if ('field' in offered) return true;
  const { inputIndex, publicKey, leafHash } = offered;
  const output = own[inputIndex];
  // A signature for an input that is not ours is left for verification to refuse.
  if (!output) return true;
  return wallet.signersOf(output, pathIndex).some(({ key, leaf }) => {
    if (!output.taproot) return equalBytes(key.publicKey, publicKey);
    return leaf && leafHash ? equalBytes(leaf.hash, leafHash) : leaf === leafHash;
  });
}
