import { describe, expect, it } from 'vitest';
import { scriptToAddress } from '../../../main/bitcoin/address';
import { spendHandlers } from '../../../main/services/payments/build/handlers';
import { refusal } from '../../support/refusals';
import { scriptOf } from './samples';

const app = { network: 'regtest' };
const address = scriptToAddress(scriptOf('payee'), 'regtest');
const foreign = scriptToAddress(scriptOf('payee'), 'mainnet');
const read = (text) => spendHandlers['spend.readRequest'](app, { text });
const write = async (fields) => (await spendHandlers['spend.writeRequest'](app, fields)).uri;

describe('payment requests', () => {
  it('reads back what it writes, whatever the text holds', async () => {
    const words = { label: 'Tea &amount=9', message: '100% ☕ ?pj=https://example.org' };
    expect(await read(await write({ address, sats: 100_000_001, ...words }))).toEqual({
      address,
      amountSats: 100_000_001,
      ...words,
      payjoinEndpoint: null,
    });
    expect(await write({ address: address.toUpperCase() })).toBe(`bitcoin:${address}`);
  });

  it('takes a bare address, and an amount of zero as none', async () => {
    for (const text of [` ${address}\n`, `BITCOIN:${address.toUpperCase()}?amount=0`, `bitcoin:?bcrt=${address}`]) {
      expect(await read(text)).toMatchObject({ address, amountSats: null });
    }
  });

  it('S7: refuses another network, in both directions, and a request with no address', async () => {
    await expect(read(`bitcoin:${foreign}?amount=1`)).rejects.toThrow(refusal('wrong-network'));
    await expect(write({ address: foreign })).rejects.toThrow(refusal('wrong-network'));
    await expect(read('bitcoin:?lightning=lnbcrt1abc')).rejects.toThrow(refusal('unsupported-uri'));
  });
});
