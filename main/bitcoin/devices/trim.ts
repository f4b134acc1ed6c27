/** Shortens a PSBT for a camera. What comes back is only mined for signatures, so nothing is lost by it. */
import type { Device } from '../../../shared/devices';
import type { QrProtocol } from '../../../shared/qr/protocols';
import { isChallengeParent } from '../proof/message';
import { compactPsbt } from '../psbt/build';
import { fieldValue, GLOBAL, INPUT, OUTPUT, PROPRIETARY, type Psbt, withoutFields } from '../psbt/psbt';
import type { Signable } from '../review/signable';

/** Quorate gathers the signatures, so no device needs to see the others'. */
const SIGNATURES = [INPUT.partialSignature, INPUT.tapKeySignature, INPUT.tapScriptSignature];

/** A legacy input is signed from its parent, and a proof's parent holds its challenge. */
function withoutParents({ wallet, psbt }: Pick<Signable, 'wallet' | 'psbt'>): Psbt {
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

/** One reader that stands for them all: it needs what any needs, and takes only what each takes. */
function commonReader(first: Device, second: Device): Device {
  const least = (a: number | null, b: number | null): number | null => (a && b ? Math.min(a, b) : (a ?? b));
  return {
    ...(second.maxCodeBytes ? second : first),
    density: first.density === second.density ? first.density : 'medium',
    maxFrameCharacters: least(first.maxFrameCharacters, second.maxFrameCharacters),
    ignores: first.ignores.filter((part) => second.ignores.includes(part)),
  };
}

/**
 * What is sent to the device that is `named`. With none named, a file holds everything, and a code suits each of the
 * `waiting` cosigners' devices that reads it. Where none of those is known, UR goes without parents, as no listed
 * device that reads UR refuses that.
 */
export function psbtToCarry(
  signable: Signable,
  protocol: QrProtocol | 'psbt' | 'base64',
  named: Device | undefined,
  waiting: readonly Device[],
): { psbt: Psbt; device?: Device } {
  if (named)
    return { psbt: named.qr && named.id !== 'other' ? psbtForDevice(signable, named) : signable.psbt, device: named };
  const readers = waiting.filter(({ id, qr }) => qr === protocol && id !== 'other');
  if (readers.length === 0) {
    return { psbt: protocol === 'ur' && waiting.length > 0 ? withoutParents(signable) : signable.psbt };
  }
  const device = readers.reduce(commonReader);
  return { psbt: psbtForDevice(signable, device), device };
}
