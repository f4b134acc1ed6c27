import { describe, expect, it } from 'vitest';
import { decodeText, decodeWriting } from '../../../main/formats/text/decode';
import { asciiName, fileStem, plainLines, plainText } from '../../../shared/text';
import { refusalOf } from '../../support/refusals';

const row = (hex) => Buffer.concat([Buffer.from('label\r\n'), Buffer.from(hex, 'hex')]);

describe('decoding', () => {
  it.each([
    ['Windows-1252', '5a6feb92732063616ee9208035', 'Zoë’s cané €5'],
    ['Windows-1251', 'c0f0e5ede4e020e7e020ece0e9', 'Аренда за май'],
    ['Shift JIS', '89c692c082cc955c8365835883 67'.replace(' ', ''), '家賃の表テスト'],
    ['GBK', 'cee5d4c2b7bfd7e2', '五月房租'],
    ['EUC-KR', 'b0a1b3aab4d9b6f3b8b620b9d9bbe7bec6c0dac2f7', '가나다라마 바사아자차'],
    ['UTF-8 with some Windows-1252', '5a6feb20636166c3a9', 'Zoë café'],
  ])('reads labels in %s, and says that it did', (name, hex, label) => {
    const { text, notes } = decodeWriting(row(hex));
    expect(text).toBe(`label\n${label}`);
    expect(notes).toEqual([expect.stringContaining(name)]);
  });

  it('names the line when labels could be Korean or Chinese, yet still reads a wallet file', () => {
    expect(refusalOf(() => decodeWriting(row('b0a1b3aa')))).toMatchObject({
      code: 'unknown-encoding',
      details: { line: 2 },
    });
    expect(decodeText(row('b0a1b3aa'))).toMatch(/^label\n/);
  });

  it('keeps a replacement character that a UTF-8 file really holds', () => {
    expect(decodeWriting(Buffer.from('a\ufffdé\r\nb\rc'))).toEqual({ text: 'a\ufffdé\nb\nc', notes: [] });
  });
});

describe('R7: names and labels stay text', () => {
  it('disarms terminal codes and direction overrides', () => {
    expect(plainText('a\x1b[2J\x9bb\u202ec\u2066\x07\r\nd\te')).toBe('a\ufffd[2J\ufffdb\ufffdc\ufffd\ufffd d e');
    expect(plainLines('a\r\nb\x08')).toBe('a\nb\ufffd');
  });

  it('leaves writing in any script alone', () => {
    const label = 'שכר דירה 👩‍💻 می‌خواهم <b>café</b>';
    expect(plainText(label)).toBe(label);
  });

  it('makes names that a device and a file system take', () => {
    expect(asciiName(' Café #1 & co:\nPolicy ', 20)).toBe('Cafe 1 co Policy');
    expect(asciiName('Family savings vault 2', 15)).toBe('Family savings');
    expect(asciiName('家族', 20)).toBe('Quorate');
    expect(fileStem('../../My Vault.exe')).toBe('my-vault-exe');
  });
});
