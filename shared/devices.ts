/** Asks the table of devices whether one can take a wallet, a payment or a proof. */
import { groupDigits } from './amounts';
import type { DeviceSteps } from './device-steps';
import {
  BRANCH_STYLES,
  type BranchStyle,
  DEVICES,
  type Device,
  type DeviceId,
  HWI_DRIVERS,
  OTHER_DEVICE,
} from './device-table';
import type { Network } from './networks';
import type { ScriptType } from './policy';

export type { Device, DeviceId, DeviceSteps };
export { DEVICES, HWI_DRIVERS };

export const ALL_DEVICES: readonly Device[] = [...DEVICES, ...HWI_DRIVERS];

export function deviceById(id: string): Device {
  return ALL_DEVICES.find((known) => known.id === id) ?? OTHER_DEVICE;
}

export interface PolicyShape {
  scriptType: ScriptType;
  /** A plain m-of-n, as opposed to miniscript. */
  plain: boolean;
  sorted: boolean;
  /** With taproot's unspendable key, which a device counts too. */
  keyCount: number;
  /** Where it is more than `keyCount`. */
  keyUses?: number;
  network?: Network;
  branches?: BranchStyle;
  musig2?: boolean;
  /** In its largest `musig()`. */
  musigKeys?: number;
  /** Of its BIP-388 template. */
  policyCharacters?: number;
}

function scriptRefusal({ title, ...can }: Device, policy: PolicyShape): string | null {
  const type = policy.scriptType === 'p2tr' ? 'taproot' : policy.scriptType.toUpperCase();
  if (!can.scriptTypes.includes(policy.scriptType)) return `${title} cannot enrol a ${type} wallet from Quorate.`;
  if (policy.musig2 && !can.musig2) return `${title} cannot sign with MuSig2.`;
  if (can.maxMusigKeys !== null && (policy.musigKeys ?? 0) > can.maxMusigKeys) {
    return `${title} signs by MuSig2 among at most ${can.maxMusigKeys} keys, and this wallet has ${policy.musigKeys}.`;
  }
  if (policy.plain || can.miniscript.includes(policy.scriptType)) return null;
  return can.miniscript.length === 0
    ? `${title} can enrol only a plain m-of-n wallet from Quorate.`
    : `${title} takes a ${type} wallet only as a plain m-of-n.`;
}

/** Why the device cannot be a cosigner of such a wallet, or null if it can. */
export function deviceRefusal(device: Device, policy: PolicyShape): string | null {
  const { title, wayOut, ...can } = device;
  const { keyCount, keyUses = keyCount, network = 'mainnet', branches = 'usual', policyCharacters = 0 } = policy;
  const unfit = scriptRefusal(device, policy);
  if (unfit)
    return wayOut && !policy.musig2 && (!policy.plain || policy.scriptType === 'p2tr') ? `${unfit} ${wayOut}` : unfit;
  if (policy.plain && !policy.sorted && !can.unsorted) {
    return `${title} signs only for a wallet whose keys are sorted, and this one keeps them in a fixed order.`;
  }
  if (can.maxKeys !== null && keyCount > can.maxKeys) {
    return `${title} takes at most ${can.maxKeys} keys, and this wallet has ${keyCount}.`;
  }
  if (can.maxKeyUses !== null && policy.scriptType !== 'p2tr' && keyUses > can.maxKeyUses) {
    return `${title} takes at most ${can.maxKeyUses} keys, counting each once for every way of spending, and this wallet has ${keyUses}.`;
  }
  if (keyCount < can.minKeys) return `${title} takes a wallet of at least ${can.minKeys} keys.`;
  if (BRANCH_STYLES.indexOf(branches) > BRANCH_STYLES.indexOf(can.branches)) {
    const needed = can.branches === 'usual' ? '/<0;1>/*' : 'two steps, such as /<0;1>/*';
    return `${title} needs each key to end in ${needed}, and this wallet's do not.`;
  }
  if (can.maxPolicyCharacters !== null && policyCharacters > can.maxPolicyCharacters) {
    return `${title} takes a policy of at most ${can.maxPolicyCharacters} characters, and this has ${policyCharacters}.`;
  }
  return network === 'mainnet' || can.testNetworks ? null : `${title} has no multisig on test networks.`;
}

export interface PaymentShape {
  inputs: number;
  outputs: number;
  foreignInputs: boolean;
  /** Of the longest such script; 0 with none. */
  opReturnBytes: number;
  /** Of all outputs together; 0 where the fee is not known. */
  feePercent: number;
}

/** Why the device would not sign such a payment, and what to do about it; or null if it would. */
export function paymentRefusal({ title, ...can }: Device, payment: PaymentShape): string | null {
  if (payment.foreignInputs && !can.foreignInputs) {
    return `${title} refuses a payment that also spends someone else's coin, as a payjoin does. Pay without that.`;
  }
  if (can.maxOpReturnBytes !== null && payment.opReturnBytes > can.maxOpReturnBytes) {
    return can.maxOpReturnBytes === 0
      ? `${title} refuses a payment that carries data (OP_RETURN). Make it again without the data.`
      : `${title} refuses a data output (OP_RETURN) of over ${can.maxOpReturnBytes} bytes in all. Shorten the data.`;
  }
  if (can.maxPerSide !== null && Math.max(payment.inputs, payment.outputs) > can.maxPerSide) {
    return `${title} signs at most ${groupDigits(can.maxPerSide)} coins and as many outputs at once. Split the payment.`;
  }
  if (can.maxFeePercent !== null && payment.feePercent >= can.maxFeePercent) {
    return `${title} refuses a fee of ${can.maxFeePercent}% of the outputs or more. Lower the fee, or raise Max Network Fee in its settings.`;
  }
  return null;
}

/** Why the device cannot sign a message for an address, or null if it can. */
export function proofRefusal({ title, bip322 }: Device): string | null {
  return bip322
    ? null
    : `${title} cannot sign this kind of proof (BIP-322). Its payments and health checks are not affected.`;
}

/** Why one animated code is too long for the device, or null if it fits. */
export function codeRefusal({ title, ...can }: Device, bytes: number, parts: number): string | null {
  if (can.maxCodeBytes !== null && bytes > can.maxCodeBytes) {
    return `${title} scans at most ${can.maxCodeBytes / 1024} KiB, and this is larger. Use its memory card.`;
  }
  if (can.maxCodeParts !== null && parts > can.maxCodeParts) {
    return `${title} scans at most ${can.maxCodeParts} parts, and this has ${parts}. Raise the density, or use its memory card.`;
  }
  return null;
}
