import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { UR, URDecoder, UREncoder } from '@ngraveio/bc-ur';
import { base32nopad } from '@scure/base';
import { encode } from 'cborg';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { animate, encodeFrames } from '../../../shared/qr/encode';
import { qrMatrix } from '../../../shared/qr/matrix';
import { listMissing } from '../../../shared/qr/progress';
import { FRAME_SIZES, QR_DENSITIES, QR_PROTOCOLS } from '../../../shared/qr/protocols';
import { decodeFrames, FrameScanner } from '../../../shared/qr/scanner';
import { encodeBytewords } from '../../../shared/qr/ur/bytewords';
import { noise, psbtLike, withCode } from './samples';

const psbt = psbtLike(3000);
const framesOf = (bytes, protocol, density = 'medium') => encodeFrames(bytes, { protocol, kind: 'psbt', density });

describe.each(QR_PROTOCOLS)('%s', (protocol) => {
  it('C8: reads its own frames in any order, with repeats', () => {
    const scans = fc
      .tuple(fc.integer({ min: 1, max: 4000 }), fc.constantFrom(...QR_DENSITIES))
      .chain(([size, density]) => {
        const frames = framesOf(psbtLike(size), protocol, density);
        return fc.tuple(
          fc.constant(size),
          fc.shuffledSubarray([...frames, ...frames], { minLength: 2 * frames.length }),
        );
      });
    fc.assert(
      fc.property(scans, ([size, frames]) => {
        const scanner = new FrameScanner();
        expect(frames.map((frame) => scanner.add([frame])).find(Boolean).bytes).toEqual(psbtLike(size));
      }),
      { seed: 4, numRuns: 25 },
    );
  });

  it.each(QR_DENSITIES)('C8: keeps every code within the size of %s density', (density) => {
    const { frameAt, partCount } = animate(psbtLike(20_000), { protocol, kind: 'psbt', density });
    const largest = 17 + 4 * FRAME_SIZES[protocol][density].version + 8;
    for (const position of [0, partCount - 1, 1001 * partCount]) {
      expect(qrMatrix(frameAt(position)).length).toBeLessThanOrEqual(largest);
    }
    expect(qrMatrix(frameAt(0)).length).toBeGreaterThanOrEqual(largest - 4);
  });

  it('C8: names the parts that the camera missed', () => {
    const frames = framesOf(psbt, protocol, 'low');
    const scanner = new FrameScanner();
    expect(scanner.add(frames.filter((_, index) => ![1, 4, 5, 6].includes(index)))).toBeNull();
    expect(scanner.progress()).toMatchObject({ partCount: frames.length, received: frames.length - 4 });
    expect(listMissing(scanner.progress())).toBe('2, 5 to 7');
    expect(scanner.failure().code).toBe('qr-incomplete');
  });

  it('is not put off by a plain code, a damaged frame or a stream of other codes', () => {
    const scanner = new FrameScanner();
    const [last, ...rest] = framesOf(psbt, protocol);
    scanner.add(rest);
    const strays = Array.from({ length: 100 }, (_, index) => `p1of${100 + index} stray`);
    for (const stray of ['https://example.org', 'ur:bytes/1-2/aeae', ...strays])
      expect(scanner.add([stray])).toBeNull();
    expect(scanner.add([last]).bytes).toEqual(psbt);
  });

  it('reads frames as they arrive in an email', () => {
    const quoted = framesOf(psbt, protocol).map((frame) => `> ${frame}  `);
    expect(decodeFrames(['Here is the payment:', '', ...quoted].join('\r\n')).bytes).toEqual(psbt);
  });

  it('carries text beyond ASCII', () => {
    const text = new TextEncoder().encode('Trésor de famille 🔑 '.repeat(60));
    const frames = encodeFrames(text, { protocol, kind: 'text', density: 'low' });
    expect(new FrameScanner().add(frames).bytes).toEqual(text);
  });
});

describe.each(['bbqr', 'specter'])('two %s codes of the same shape', (protocol) => {
  const other = psbtLike(3000, 'b');
  const [first, second] = [framesOf(psbt, protocol), framesOf(other, protocol)];

  it('are never joined into one file', () => {
    const interleaved = first.flatMap((frame, index) => [frame, second[index]]);
    expect(() => decodeFrames(interleaved.join('\n'))).toThrow(withCode('qr-mixed'));
  });

  it('give the second, once the camera has moved on to it', () => {
    const scanner = new FrameScanner();
    const results = [...first.slice(0, 2), ...second, ...second].map((frame) => scanner.add([frame]));
    expect(results.find(Boolean).bytes).toEqual(other);
  });
});

describe('BBQr', () => {
  const bomb = (size) => `B$ZP0100${base32nopad.encode(deflateRawSync(Buffer.alloc(size)))}`;

  it('compresses within the 1 KiB window that devices allow for', () => {
    const repetitive = Uint8Array.from([...noise(1500), ...noise(1500), ...new Uint8Array(3000)]);
    const frames = framesOf(repetitive, 'bbqr');
    const deflated = base32nopad.decode(frames.map((frame) => frame.slice(8)).join(''));
    expect(frames[0]).toMatch(/^B\$ZP/);
    expect(new Uint8Array(inflateRawSync(deflated, { windowBits: 10, chunkSize: 64 }))).toEqual(repetitive);
  });

  it('inflates up to the limit and not a byte more', () => {
    expect(decodeFrames(bomb(32 * 2 ** 20)).bytes.length).toBe(32 * 2 ** 20);
    expect(() => decodeFrames(bomb(32 * 2 ** 20 + 1))).toThrow(withCode('too-large'));
  });

  it('refuses a cut-off stream and a stray character in hex', () => {
    expect(() => decodeFrames(bomb(100_000).slice(0, 88))).toThrow(withCode('qr-invalid'));
    expect(() => decodeFrames('B$HT01000200ZZ00')).toThrow(withCode('qr-invalid'));
  });

  it('refuses what no series of codes could hold, in either direction', () => {
    expect(() => framesOf(noise(4_000_000), 'bbqr')).toThrow(withCode('qr-too-long'));
    expect(() => decodeFrames(`B$2P0100${'A'.repeat(2_000_000)}`)).toThrow(withCode('too-large'));
  });

  it('uses denser codes when the parts would outnumber its counter', () => {
    const large = noise(300_000);
    const frames = framesOf(large, 'bbqr', 'low');
    expect(frames.length).toBeLessThanOrEqual(1295);
    expect(Buffer.compare(decodeFrames(frames.join('\n')).bytes, large)).toBe(0);
  });
});

describe('UR fountain frames', () => {
  const { frameAt, partCount } = animate(psbt, { protocol: 'ur', kind: 'psbt', density: 'low' });

  it('C8: let another implementation finish from our mixed frames alone', () => {
    const decoder = new URDecoder();
    for (let position = 0; !decoder.isComplete() && position < 40 * partCount; position++) {
      if (Math.floor(position / partCount) % 2 === 1) decoder.receivePart(frameAt(position));
    }
    expect(decoder.resultUR().type).toBe('crypto-psbt');
    expect(new Uint8Array(decoder.resultUR().decodeCBOR())).toEqual(psbt);
  });

  it("C8: let us finish from another implementation's frames, whichever are missed", () => {
    fc.assert(
      fc.property(
        fc.nat(500),
        fc.integer({ min: 40, max: 900 }),
        fc.integer({ min: 1, max: 4 }),
        (start, size, gap) => {
          const encoder = new UREncoder(UR.fromBuffer(Buffer.from(psbt)), size, start);
          const scanner = new FrameScanner();
          let result = null;
          for (let count = 0; !result && count < 2000; count++) {
            const frame = encoder.nextPart();
            if (count % gap === 0) result = scanner.add([frame]);
          }
          expect(result.bytes).toEqual(psbt);
        },
      ),
      { seed: 4, numRuns: 12 },
    );
  });

  it('take plain parts that arrive after mixed ones', () => {
    const mixed = Array.from({ length: partCount - 5 }, (_, index) => frameAt(partCount + index));
    const plain = Array.from({ length: partCount }, (_, index) => frameAt(partCount - 1 - index));
    expect(new FrameScanner().add([...mixed, ...plain]).bytes).toEqual(psbt);
  });

  const part = (fields) => `ur:bytes/${fields[0]}-${fields[1]}/${encodeBytewords(encode(fields))}`;

  it('refuse a huge claim at the first frame', () => {
    expect(() => decodeFrames(part([1, 2 ** 22, 2 ** 30, 0, noise(256)]))).toThrow(withCode('too-large'));
    expect(() => decodeFrames(part([1, 2 ** 24, 2 ** 24, 0, noise(1)]))).toThrow(withCode('too-large'));
  });

  it('refuse parts that do not add up to the checksum', () => {
    const frames = [1, 2].map((sequence) => part([sequence, 2, 20, 7, noise(10)]));
    expect(() => decodeFrames(frames.join('\n'))).toThrow(/do not add up/);
  });
});
