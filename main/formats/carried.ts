/** A PSBT as it is carried to a signer: a file, or the frames of an animated code. */
import type { OutFile } from '../../shared/api/define';
import type { Device } from '../../shared/devices';
import type { QrProtocol } from '../../shared/qr/protocols';
import { textBytes } from '../../shared/text';
import type { Psbt } from '../bitcoin/psbt/psbt';
import { psbtToBase64, serializePsbt } from '../bitcoin/psbt/serialize';

export type PsbtFormat = 'psbt' | 'base64' | QrProtocol;

export function textFile(fileName: string, text: string): OutFile {
  return { fileName, bytes: textBytes(`${text}\n`) };
}

export async function carriedFile(psbt: Psbt, stem: string, format: PsbtFormat, device?: Device): Promise<OutFile> {
  if (format === 'psbt') return { fileName: `${stem}.psbt`, bytes: serializePsbt(psbt) };
  if (format === 'base64') return textFile(`${stem}.psbt`, psbtToBase64(psbt));
  // The QR encoders are large, and no other command needs them.
  const { encodeFrames } = await import('../../shared/qr/encode');
  const frames = encodeFrames(serializePsbt(psbt), { protocol: format, kind: 'psbt', device });
  return textFile(`${stem}.${format}.txt`, frames.join('\n'));
}
