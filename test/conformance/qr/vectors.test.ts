import { createHash } from 'node:crypto';
import { expect, it } from 'vitest';
import { decodeFrames, FrameScanner } from '../../../shared/qr/scanner';
import { describeVectors, vectorBytes, vectorJson } from '../../support/vectors';

const text = (bytes) => new TextDecoder().decode(bytes);
const framesIn = (entry) => text(vectorBytes(`qr/${entry.file}`));
const linesIn = (entry) => framesIn(entry).split('\n').filter(Boolean);
/** Codes may leave out the usual child path and the checksum. */
const bare = (descriptor) => descriptor.replaceAll('/<0;1>/*', '').replace(/#\w{8}$/, '');

describeVectors('QR codes from other wallets', () => {
  const entries = vectorJson('qr/index.json');
  const whole = entries.filter((entry) => !entry.refuse);

  it.each(whole)('reads $file', (entry) => {
    const { protocol, type, bytes } = decodeFrames(framesIn(entry));
    expect({ protocol, type }).toEqual({ protocol: entry.protocol, type: entry.type });
    if (entry.sha256) {
      expect(bytes.length).toBe(entry.size);
      expect(createHash('sha256').update(bytes).digest('hex')).toBe(entry.sha256);
    } else if (entry.payload === 'wallet') {
      expect(bare(text(bytes))).toBe(bare(entry.descriptor));
    } else {
      const key = `[${entry.fingerprint}${entry.path.slice(1)}]${entry.xpub}`;
      expect(text(bytes).split('\n')).toContain(`wsh(cosigner(${key}))`);
    }
  });

  it.each(entries.filter((entry) => entry.refuse))('refuses $file, and names the missing part', (entry) => {
    const parts = /last of (\d+) parts/.exec(entry.refuse)[1];
    expect(() => decodeFrames(framesIn(entry))).toThrow(
      expect.objectContaining({ code: 'qr-incomplete', message: expect.stringContaining(`(missing: ${parts})`) }),
    );
  });

  it.each(whole)('reads $file backwards, a frame at a time, among the frames of unfinished codes', (entry) => {
    const strays = entries
      .filter((other) => other.refuse && other.protocol !== entry.protocol)
      .flatMap((other) => linesIn(other));
    const scanner = new FrameScanner();
    const results = linesIn(entry)
      .reverse()
      .map((frame, index) => scanner.add([strays[index % strays.length]]) ?? scanner.add([frame]));
    expect(results.find(Boolean)).toEqual(decodeFrames(framesIn(entry)));
  });
});
