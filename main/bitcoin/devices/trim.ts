/** Shortens a PSBT for a camera. What comes back is only mined for signatures, so nothing is lost by it. */
import type { Device } from '../../../shared/devices';
import { isChallengeParent } from '../proof/message';
import { compactPsbt } from '../psbt/build';
import { fieldValue, GLOBAL, INPUT, OUTPUT, PROPRIETARY, type Psbt, withoutFields } from '../psbt/psbt';
import type { Signable } from '../review/signable';

/** Quorate gathers the signatures, so no device needs to see the others'. */
const SIGNATURES = [INPUT.partialSignature, INPUT.tapKeySignature, INPUT.tapScriptSignature];

/** A legacy input is signed from its parent, and a proof's parent holds its challenge. */
export function withoutParents({ wallet, psbt }: Pick<Signable, 'wallet' | 'psbt'>): Psbt {
  const parent = fieldValue(psbt.inputs[0] ?? [], INPUT.previousTransaction);
  return wallet.scriptType === 'p2sh' || (parent && isChallengeParent(parent)) ? psbt : compactPsbt(psbt);
}

export function psbtForDevice(signable: Signable, { ignores }: Device): Psbt {
  const psbt = ignores.includes('parents') ? withoutParents(signable) : signable.psbt;
  const noScripts = ignores.includes('scripts');
  const scripts = (types: typeof INPUT | typeof OUTPUT): number[] =>
    noScripts ? [types.redeemScript, types.witnessScript] : [];
  return {
    tx: psbt.tx,
    global: withoutFields(psbt.global, PROPRIETARY, ...(ignores.includes('xpubs') ? [GLOBAL.xpub] : [])),
    inputs: psbt.inputs.map((fields, index) =>
      signable.own[index] ? withoutFields(fields, PROPRIETARY, ...SIGNATURES, ...scripts(INPUT)) : fields,
    ),
    outputs: psbt.outputs.map((fields) => withoutFields(fields, PROPRIETARY, ...scripts(OUTPUT))),
  };
}
