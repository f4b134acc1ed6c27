import { must } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import { paymentDeviceFindings, paymentShapeOf } from '../../bitcoin/devices/fit';
import { keysOfPath } from '../../bitcoin/review/progress';
import type { Transaction } from '../../bitcoin/transaction/transaction';
import type { CosignerRecord, StoredWallet } from '../wallets/record';
import type { Summary } from './records';

/** Those on the payment's path whose signatures are still wanted. */
export function waitingCosigners({ record, wallet }: StoredWallet, summary: Summary): CosignerRecord[] {
  if (summary.signaturesMissing === 0) return [];
  const onPath = keysOfPath(must(wallet.paths[summary.pathIndex]));
  return record.cosigners.filter(({ keyIndex }) => onPath.includes(keyIndex) && !summary.signed.includes(keyIndex));
}

/** What their devices would refuse, in this payment or in the payjoin that is to follow it. */
export function deviceFindings(
  stored: StoredWallet,
  summary: Summary,
  tx: Transaction,
  payjoinNext: boolean,
): Finding[] {
  const { wallet } = stored;
  const waiting = waitingCosigners(stored, summary);
  const shape = paymentShapeOf(
    tx,
    summary.inputs.some(({ ours }) => !ours),
    summary.feeSats,
  );
  const findings = paymentDeviceFindings(wallet, summary.pathIndex, shape, waiting);
  if (findings.length > 0 || !payjoinNext) return findings;
  const joined = paymentDeviceFindings(wallet, summary.pathIndex, { ...shape, foreignInputs: true }, waiting);
  if (!joined.some(({ severity }) => severity === 'warn')) return [];
  const message =
    "Too few of the cosigners' devices sign beside someone else's coin, so a payjoin could not be completed. Send this as an ordinary payment.";
  return [{ code: 'device-refuses', severity: 'info', message }];
}
