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
}

const ANIMATORS = { bbqr: animateBbqr, ur: animateUr, specter: animateSpecter };

export function animate(bytes: Uint8Array, { protocol, kind, density = 'medium' }: FrameOptions): Animation {
  checkSize('transaction', bytes.length);
  if (bytes.length === 0) throw new QuorateError('qr-invalid', 'There is nothing to put in a QR code.');
  return ANIMATORS[protocol](bytes, kind, density);
}

/** The frames that carry the file once, in order. */
export function encodeFrames(bytes: Uint8Array, options: FrameOptions): string[] {
  const { partCount, frameAt } = animate(bytes, options);
  return Array.from({ length: partCount }, (_, position) => frameAt(position));
}
