/** The eyes and the screen of a make-believe signing device. It shares no codec with Quorate's way out. */
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { UR, URDecoder, UREncoder } from '@ngraveio/bc-ur';
import { base32nopad } from '@scure/base';
import { encodeQR } from 'qr';
import { prepareZXingModule, readBarcodes } from 'zxing-wasm/reader';

const wasmBinary = readFileSync(createRequire(import.meta.url).resolve('zxing-wasm/reader/zxing_reader.wasm'));
prepareZXingModule({ overrides: { wasmBinary } });

export async function readImage(png) {
  return (await readBarcodes(png, { formats: ['QRCode'] }))[0]?.text;
}

const base36 = (number) => number.toString(36).toUpperCase().padStart(2, '0');

export const bbqr = {
  /** Gives a function that takes a frame, and gives the PSBT once it has them all. */
  receiver() {
    const parts = new Map();
    return (frame) => {
      const [, encoding, count, index, body] = /^B\$([Z2])P(\w\w)(\w\w)(\w+)$/.exec(frame);
      parts.set(index, body);
      if (parts.size < Number.parseInt(count, 36)) return null;
      const bytes = base32nopad.decode(
        [...parts.keys()]
          .sort()
          .map((key) => parts.get(key))
          .join(''),
      );
      return encoding === 'Z' ? inflateRawSync(bytes) : Buffer.from(bytes);
    };
  },
  frames(psbt) {
    const parts = base32nopad.encode(deflateRawSync(psbt, { windowBits: 10 })).match(/.{1,400}/g);
    return parts.map((part, index) => `B$ZP${base36(parts.length)}${base36(index)}${part}`).reverse();
  },
};

export const ur = {
  receiver() {
    const decoder = new URDecoder();
    return (frame) => (decoder.receivePart(frame) && decoder.isComplete() ? decoder.resultUR().decodeCBOR() : null);
  },
  /** Fountain frames only, as when the camera is raised late. */
  frames(psbt) {
    const encoder = new UREncoder(new UR(UR.fromBuffer(psbt).cbor, 'crypto-psbt'), 250, 500);
    return Array.from({ length: 20 + 2 * encoder.fragmentsLength }, () => encoder.nextPart().toUpperCase());
  },
};

const [WIDTH, HEIGHT] = [640, 480];

/** A video of the frames, which Chromium plays in a loop as its camera. */
export function writeVideo(path, frames) {
  const pictures = frames.flatMap((frame) => {
    const matrix = encodeQR(frame, 'raw', { ecc: 'low', border: 4, scale: 5 });
    const picture = Buffer.alloc(WIDTH * HEIGHT * 1.5, 128);
    for (const [y, row] of matrix.entries()) {
      picture.set(
        row.map((dark) => (dark ? 30 : 225)),
        (y + 10) * WIDTH + 100,
      );
    }
    return [Buffer.from('FRAME\n'), picture];
  });
  writeFileSync(
    path,
    Buffer.concat([Buffer.from(`YUV4MPEG2 W${WIDTH} H${HEIGHT} F8:1 Ip A1:1 C420jpeg\n`), ...pictures]),
  );
}

export const fakeCamera = (path) => ['--use-fake-device-for-media-stream', `--use-file-for-fake-video-capture=${path}`];
