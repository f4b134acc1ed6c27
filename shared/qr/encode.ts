import { codeRefusal, type Device } from '../devices';
import { QuorateError } from '../errors';
import { checkSize } from '../limits';
import { animateBbqr } from './bbqr';
import type { Animation, QrContentKind, QrDensity, QrProtocol } from './protocols';
import { animateSpecter } from './specter';
import { animateUr } from './ur/frames';

export interface FrameOptions {
  protocol: QrProtocol;
  kind: QrContentKind;
  density?: QrDensity;
  /** The reader, whose usual density and limits then hold. */
  device?: Device | undefined;
}

const ANIMATORS = { bbqr: animateBbqr, ur: animateUr, specter: animateSpecter };

export function animate(bytes: Uint8Array, { protocol, kind, density, device }: FrameOptions): Animation {
  checkSize('transaction', bytes.length);
  if (bytes.length === 0) throw new QuorateError('qr-invalid', 'There is nothing to put in a QR code.');
  const reader = device?.qr === protocol ? device : undefined;
  const chosen = density ?? reader?.density ?? 'medium';
  const animation = ANIMATORS[protocol](bytes, kind, chosen, reader?.maxFrameCharacters ?? undefined);
  const refusal = reader && codeRefusal(reader, bytes.length, animation.partCount);
  if (refusal) throw new QuorateError('qr-too-long', refusal);
  return animation;
}

/** The frames that carry the file once, in order. */
export function encodeFrames(bytes: Uint8Array, options: FrameOptions): string[] {
  const { partCount, frameAt } = animate(bytes, options);
  return Array.from({ length: partCount }, (_, position) => frameAt(position));
}
