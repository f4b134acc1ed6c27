/** Holds a wallet or a payment against the table of devices, so that a refusal is known before anyone meets it. */
import type { BranchStyle } from '../../../shared/device-table';
import {
  deviceById,
  deviceRefusal,
  type PaymentShape,
  type PolicyShape,
  paymentRefusal,
} from '../../../shared/devices';
import { hasCode } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import { toWalletPolicy } from '../descriptor/bip388';
import type { Transaction } from '../transaction/transaction';
import type { Wallet } from '../wallet';

const OP_RETURN = 0x6a;

export interface DeviceHolder {
  keyIndex: number;
  name: string;
  device: string;
}

function templateOf(wallet: Wallet): string | null {
  try {
    return toWalletPolicy(wallet).template;
  } catch (error) {
    if (hasCode(error, 'unsupported-format')) return null;
    throw error;
  }
}

function branchesOf(template: string | null): BranchStyle {
  if (template === null) return 'any';
  return template.includes('<') ? 'pairs' : 'usual';
}

const shapes = new WeakMap<Wallet, PolicyShape>();

export function policyShapeOf(wallet: Wallet): PolicyShape {
  const known = shapes.get(wallet);
  if (known) return known;
  const { scriptType, multisig, keys, network, descriptor } = wallet;
  const template = templateOf(wallet);
  const musigs = descriptor.match(/musig\([^)]*/g) ?? [];
  const shape = {
    scriptType,
    plain: multisig !== null && scriptType !== 'p2tr',
    sorted: multisig?.sorted ?? false,
    keyCount: keys.length,
    keyUses: template?.match(/@/g)?.length,
    network,
    branches: branchesOf(template),
    musig2: musigs.length > 0,
    musigKeys: Math.max(0, ...musigs.map((keys) => keys.split(',').length)),
    policyCharacters: template?.length ?? 0,
  };
  shapes.set(wallet, shape);
  return shape;
}

/** The cosigners whose devices can never sign for this wallet. */
export function walletDeviceFindings(wallet: Wallet, cosigners: readonly DeviceHolder[]): Finding[] {
  return cosigners.flatMap(({ name, device }): Finding[] => {
    const refusal = deviceRefusal(deviceById(device), policyShapeOf(wallet));
    if (!refusal) return [];
    const message =
      `${name} could not sign for this wallet. ${refusal} Before money is sent here, correct the cosigner's device ` +
      'if it is named wrongly, move its key to a device that can, or make a wallet that suits it.';
    return [{ code: 'unsupported-device', severity: 'warn', message }];
  });
}

export function paymentShapeOf(tx: Transaction, foreignInputs: boolean, feeSats: number | null): PaymentShape {
  let outputSats = 0;
  let opReturnBytes = 0;
  for (const { sats, script } of tx.outputs) {
    outputSats += sats;
    if (script[0] === OP_RETURN) opReturnBytes = Math.max(opReturnBytes, script.length);
  }
  const feePercent = feeSats ? (100 * feeSats) / outputSats : 0;
  return { inputs: tx.inputs.length, outputs: tx.outputs.length, foreignInputs, opReturnBytes, feePercent };
}

/** `waiting` are the cosigners on the path who have yet to sign. */
export function paymentDeviceFindings(
  wallet: Wallet,
  pathIndex: number,
  payment: PaymentShape,
  waiting: readonly DeviceHolder[],
): Finding[] {
  const refusing = waiting.flatMap((cosigner) => {
    const device = deviceById(cosigner.device);
    const refusal = deviceRefusal(device, policyShapeOf(wallet)) ?? paymentRefusal(device, payment);
    return refusal ? [{ ...cosigner, refusal }] : [];
  });
  const willing = (keyIndex: number): boolean => !refusing.some((cosigner) => cosigner.keyIndex === keyIndex);
  const groups = wallet.paths[pathIndex]?.groups ?? [];
  const needed = groups.some(({ threshold, keyIndexes }) => keyIndexes.filter(willing).length < threshold);
  const outlook = needed
    ? 'Too few cosigners are left to complete it.'
    : 'The other cosigners can complete it as it is.';
  return refusing.map(({ name, refusal }) => ({
    code: 'device-refuses',
    severity: needed ? 'warn' : 'info',
    message: `${name} cannot sign this payment. ${refusal} ${outlook}`,
  }));
}
