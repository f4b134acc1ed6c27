import type { OutFile } from '../../../shared/api/define';
import { QuorateError } from '../../../shared/errors';
import type { QrProtocol } from '../../../shared/qr/protocols';
import { fileStem, textBytes } from '../../../shared/text';
import { count } from '../../../shared/words';
import { fromHex } from '../../bitcoin/hash';
import { checkFinished } from '../../bitcoin/payment/second-opinion';
import { compactPsbt } from '../../bitcoin/psbt/build';
import { psbtToBase64, serializePsbt } from '../../bitcoin/psbt/serialize';
import type { Signable } from '../../bitcoin/review/signable';
import type { App } from '../context';
import { type OpenPayment, releasePayment } from './open';

type PsbtFormat = 'psbt' | 'base64' | QrProtocol;

function textFile(fileName: string, text: string): OutFile {
  return { fileName, bytes: textBytes(`${text}\n`) };
}

export async function psbtFile(
  signable: Signable,
  stem: string,
  format: PsbtFormat,
  compact = false,
): Promise<OutFile> {
  const psbt = compact ? compactPsbt(signable.psbt) : signable.psbt;
  if (format === 'psbt') return { fileName: `${stem}.psbt`, bytes: serializePsbt(psbt) };
  if (format === 'base64') return textFile(`${stem}.psbt`, psbtToBase64(psbt));
  // The QR encoders are large, and no other command needs them.
  const { encodeFrames } = await import('../../../shared/qr/encode');
  return textFile(
    `${stem}.${format}.txt`,
    encodeFrames(serializePsbt(psbt), { protocol: format, kind: 'psbt' }).join('\n'),
  );
}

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
): Promise<OutFile> {
  const { approved, ...opened } = await releasePayment(app, id);
  const stem = `${fileStem(opened.reviewer.record.name)}-${approved.txid.slice(0, 8)}`;
  return format === 'hex' ? textFile(`${stem}.txn`, finalHexOf(opened)) : psbtFile(approved, stem, format, compact);
}
