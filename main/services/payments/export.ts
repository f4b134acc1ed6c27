import type { OutFile } from '../../../shared/api/define';
import { type DeviceId, deviceById } from '../../../shared/devices';
import { QuorateError } from '../../../shared/errors';
import { fileStem } from '../../../shared/text';
import { count } from '../../../shared/words';
import { psbtToCarry } from '../../bitcoin/devices/trim';
import { fromHex } from '../../bitcoin/hash';
import { checkFinished } from '../../bitcoin/payment/second-opinion';
import { compactPsbt } from '../../bitcoin/psbt/build';
import { carriedFile, type PsbtFormat, textFile } from '../../formats/carried';
import type { App } from '../context';
import { waitingCosigners } from './devices';
import { type OpenPayment, releasePayment } from './open';

/** The signed transaction, for a payment that has passed `checkApproved`. */
export function finalHexOf({ body, judgement }: OpenPayment): string {
  if (judgement.final && body.finalHex) {
    checkFinished(fromHex(body.finalHex), judgement);
    return body.finalHex;
  }
  const { signaturesMissing: missing } = judgement;
  const lack = missing > 0 ? count(missing, 'more signature') : "the other party's signatures";
  throw new QuorateError('incomplete', `This payment still needs ${lack}. Have it signed first.`, {
    details: { signaturesMissing: missing },
  });
}

export async function exportPayment(
  app: App,
  id: string,
  format: PsbtFormat | 'hex',
  compact: boolean,
  deviceId?: DeviceId,
): Promise<OutFile> {
  const { approved, ...opened } = await releasePayment(app, id);
  const stem = `${fileStem(opened.reviewer.record.name)}-${approved.txid.slice(0, 8)}`;
  if (format === 'hex') return textFile(`${stem}.txn`, finalHexOf(opened));
  const waiting = waitingCosigners(opened.reviewer, opened.body.summary).map(({ device }) => deviceById(device));
  const { psbt, device } = psbtToCarry(approved, format, deviceId && deviceById(deviceId), waiting);
  return carriedFile(compact ? compactPsbt(psbt) : psbt, stem, format, device);
}
