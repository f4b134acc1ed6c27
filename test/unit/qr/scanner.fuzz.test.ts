import { base32nopad } from '@scure/base';
import { encode, Tagged } from 'cborg';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { QuorateError } from '../../../shared/errors';
import { encodeFrames } from '../../../shared/qr/encode';
import { QR_PROTOCOLS } from '../../../shared/qr/protocols';
import { decodeFrames } from '../../../shared/qr/scanner';
import { encodeBytewords } from '../../../shared/qr/ur/bytewords';
import { FUZZ_SCALE } from '../../support/fuzz';
import { noise, psbtLike } from './samples';

const options = { seed: 4, numRuns: 400 * FUZZ_SCALE };

function givesValueOrCodedError(texts) {
  const check = (text) => {
    let outcome: unknown;
    try {
      outcome = decodeFrames(text).bytes;
    } catch (error) {
      outcome = error;
    }
    expect(outcome instanceof Uint8Array || outcome instanceof QuorateError, String(outcome)).toBe(true);
  };
  fc.assert(fc.property(texts, check), options);
}

const types = fc.constantFrom('bytes', 'psbt', 'crypto-hdkey', 'crypto-output', 'crypto-account', 'output-descriptor');
const { value: cborValues } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 5 },
    fc.constantFrom(0, 1, -1, 1.5, 2 ** 31, 2 ** 40, true, false, null, 'wsh(@0)', noise(32), noise(33)),
    fc.array(tie('value'), { maxLength: 4 }),
    fc
      .tuple(fc.constantFrom(303, 304, 305, 306, 308, 400, 401, 406, 410, 40_303, 9), tie('value'))
      .map(([tag, value]) => new Tagged(tag, value)),
    fc.array(fc.tuple(fc.integer({ min: 1, max: 8 }), tie('value')), { maxLength: 4 }).map((fields) => new Map(fields)),
  ),
}));

describe('the QR scanner gives a value or a coded error', () => {
  it('for real frames with characters changed', () => {
    const samples = QR_PROTOCOLS.map((protocol) =>
      encodeFrames(psbtLike(400), { protocol, kind: 'psbt', density: 'low' }).join('\n'),
    );
    const edit = fc.tuple(fc.oneof(fc.nat(30), fc.nat(900)), fc.nat(3), fc.string({ maxLength: 2 }));
    const apply = (text, [at, cut, added]) => text.slice(0, at) + added + text.slice(at + cut);
    givesValueOrCodedError(
      fc
        .tuple(fc.constantFrom(...samples), fc.array(edit, { maxLength: 4 }))
        .map(([text, edits]) => edits.reduce(apply, text)),
    );
  });

  it('for any text after a header', () => {
    const headers = fc.constantFrom('B$HP0100', 'B$2U0100', 'ur:bytes/', 'ur:bytes/1of1/', 'p1of1 cHNidP', 'p0of0 ');
    givesValueOrCodedError(fc.tuple(headers, fc.string({ unit: 'binary' })).map((parts) => parts.join('')));
  });

  it('for any compressed stream', () => {
    givesValueOrCodedError(fc.uint8Array({ maxLength: 200 }).map((bytes) => `B$ZP0100${base32nopad.encode(bytes)}`));
  });

  it('for any CBOR under a good checksum', () => {
    const cbor = fc.oneof(
      fc.uint8Array(),
      cborValues.map((value) => encode(value)),
    );
    givesValueOrCodedError(fc.tuple(types, cbor).map(([type, bytes]) => `ur:${type}/${encodeBytewords(bytes)}`));
  });

  it('for a key with any fields beside good ones', () => {
    const field = fc.tuple(
      fc.integer({ min: 5, max: 8 }),
      fc.oneof(
        cborValues,
        cborValues.map((steps) => new Map([[1, steps]])),
      ),
    );
    const key = (fields) => new Map([[3, noise(33)], [4, noise(32)], ...fields]);
    givesValueOrCodedError(fc.array(field).map((fields) => `ur:crypto-hdkey/${encodeBytewords(encode(key(fields)))}`));
  });

  it('for fountain parts with any numbers', () => {
    const part = fc.tuple(
      fc.oneof(fc.nat(9), fc.maxSafeNat()),
      fc.nat(3),
      fc.nat(6),
      fc.nat(1),
      fc.uint8Array({ maxLength: 2 }),
    );
    const frame = (fields) => `ur:bytes/${fields[0]}-${fields[1]}/${encodeBytewords(encode(fields))}`;
    givesValueOrCodedError(
      fc.array(part.map(frame), { maxLength: 40, size: 'max' }).map((frames) => frames.join('\n')),
    );
  });
});
