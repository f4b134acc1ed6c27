import { deflateRawSync } from 'node:zlib';
import { base32nopad } from '@scure/base';
import { describe, expect, it } from 'vitest';
import { readRecipients } from '../../../main/formats/csv/recipients';
import { detect } from '../../../main/formats/detect';
import { readKeyFile } from '../../../main/formats/keys/read';
import { readLabels } from '../../../main/formats/labels';
import { unwrapTransaction } from '../../../main/formats/transactions';
import { readWalletFile } from '../../../main/formats/wallets/read';
import { refusalOf } from '../../support/refusals';

const MIB = 2 ** 20;
const over = (mebibytes, start) => {
  const bytes = Buffer.alloc(mebibytes * MIB + 1, 'A');
  bytes.write(start, 'latin1');
  return bytes;
};
const recipients = (content) => [...readRecipients(content, { network: 'regtest' }).results];
const labels = (content) => [...readLabels(content).records];

describe('past a limit, the refusal names it', () => {
  it.each([
    ['a wallet file', readWalletFile, () => over(8, 'Policy: 2 of 3'), '8 MiB'],
    ['a key file', readKeyFile, () => over(8, '{"xfp":"'), '8 MiB'],
    ['a file of unknown kind', detect, () => over(8, '{"name":"'), '8 MiB'],
    [
      'a wallet inside a small QR code',
      readWalletFile,
      () => `B$ZU0100${base32nopad.encode(deflateRawSync(over(8, '#'), { windowBits: 10 }))}`,
      '8 MiB',
    ],
    ['a binary PSBT', detect, () => over(32, 'psbt\xff'), '32 MiB'],
    ['a base64 PSBT', detect, () => over(32, 'cHNidP8B'), '32 MiB'],
    ['a transaction', unwrapTransaction, () => over(32, '02000000'), '32 MiB'],
    ['a descriptor', readWalletFile, () => `wsh(multi(1,${'a'.repeat(66_000)}))`, '64 KiB'],
    ['a descriptor inside JSON', readWalletFile, () => `{"descriptor":"wsh(${'a'.repeat(MIB)})"}`, '64 KiB'],
    ['nesting', readWalletFile, () => `wsh(${'and_v('.repeat(250)}1${',1)'.repeat(250)})`, '200'],
    ['a label file', labels, () => over(64, ''), '64 MiB'],
    ['a CSV', recipients, () => over(64, ''), '64 MiB'],
    ['rows', recipients, () => 'a,1\n'.repeat(50_001), '50000 rows'],
    ['lines', recipients, () => ',,\n'.repeat(1_100_001), '1100000 lines'],
    ['empty rows', recipients, () => '"",""\n'.repeat(100_001), '50000 rows'],
    ['cells', recipients, () => ','.repeat(20_000), '16384 cells'],
    ['JSON objects', readWalletFile, () => `{"a":[${'{},'.repeat(500_001)}1]}`, '500000 objects'],
  ])('%s', (_, read, content, limit) => {
    expect(refusalOf(() => read(content()))).toMatchObject({
      code: 'too-large',
      message: expect.stringContaining(limit),
    });
  });

  it('refuses a label record nested deeply enough to overflow the stack when stored', () => {
    const record = `{"type":"future","ref":"a","x":${'['.repeat(20_000)}${']'.repeat(20_000)}}`;
    expect(refusalOf(() => labels(record)).code).toBe('bad-labels');
  });
});
