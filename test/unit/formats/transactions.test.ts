import { describe, expect, it } from 'vitest';
import { serializePsbt } from '../../../main/bitcoin/psbt/serialize';
import { detect } from '../../../main/formats/detect';
import { unwrapTransaction } from '../../../main/formats/transactions';
import { keyExpression } from '../../../shared/policy';
import { encodeFrames } from '../../../shared/qr/encode';
import { QR_PROTOCOLS } from '../../../shared/qr/protocols';
import { makeQuorum } from '../../support/quorum';
import { refusalOf } from '../../support/refusals';
import { KEYS } from './samples';
import { SAVED_FORMS } from './saved-forms';

const quorum = makeQuorum();
const psbt = Buffer.from(serializePsbt(quorum.payment()));
const transaction = Buffer.from(quorum.coin(0).previousTransaction);
const found = (content) => {
  const { kind, bytes } = detect(content);
  return [kind, Buffer.from(bytes).toString('hex')];
};
const asPsbt = ['psbt', psbt.toString('hex')];
const asTransaction = ['transaction', transaction.toString('hex')];

describe('finding a PSBT or transaction', () => {
  it.each(Object.keys(SAVED_FORMS))('gives the same bytes %s', (form) => {
    const save = SAVED_FORMS[form];
    for (const encoding of ['base64', 'hex']) expect(found(save(psbt.toString(encoding)))).toEqual(asPsbt);
    expect(found(save(transaction.toString('hex').toUpperCase()))).toEqual(asTransaction);
  });

  it('leaves a sign-off out, whatever the padding', () => {
    for (const extra of [0, 1, 2]) {
      const bytes = Buffer.concat([psbt, Buffer.alloc(extra)]);
      expect(found(`${bytes.toString('base64')}\nBest regards\nANNA`)[1]).toBe(bytes.toString('hex'));
    }
    expect(found(`${transaction.toString('hex')}\n\nA big thanks`)).toEqual(asTransaction);
  });

  it("reads binary, Core's replies and QR frames", () => {
    expect(found(psbt)).toEqual(asPsbt);
    expect(found(transaction)).toEqual(asTransaction);
    expect(found(transaction.toString('base64'))).toEqual(asTransaction);
    expect(found(JSON.stringify({ psbt: psbt.toString('base64'), complete: false }).replaceAll('/', '\\/'))).toEqual(
      asPsbt,
    );
    expect(found(JSON.stringify({ hex: transaction.toString('hex'), complete: true }))).toEqual(asTransaction);
    for (const protocol of QR_PROTOCOLS) {
      expect(found(encodeFrames(psbt, { protocol, kind: 'psbt', density: 'low' }).reverse().join('\r\n'))).toEqual(
        asPsbt,
      );
    }
  });

  it('refuses two PSBTs, half a byte, and anything else', () => {
    const base64 = psbt.toString('base64');
    expect(refusalOf(() => unwrapTransaction(`${base64}\n${base64}`)).code).toBe('several-transactions');
    expect(refusalOf(() => unwrapTransaction(psbt.toString('hex').slice(0, -1))).code).toBe('bad-encoding');
    expect(refusalOf(() => unwrapTransaction(quorum.wallet.descriptor)).code).toBe('not-a-transaction');
  });
});

describe('telling a file by its content', () => {
  const address = quorum.wallet.addressAt({ branch: 'receive', index: 0 });
  const uri = `bitcoin:${address}?amount=0.5&label=Rent%20for%20May`;

  it.each([
    ['wallet', quorum.wallet.descriptor],
    ['key', keyExpression(KEYS[0])],
    ['address', ` ${address}\n`],
    ['recipients', `address;sats\n${address};5000`],
    ['labels', `{"type":"addr","ref":"${address}","label":"${psbt.toString('base64')}"}`],
  ])('knows a %s', (kind, content) => expect(detect(content).kind).toBe(kind));

  it.each(Object.keys(SAVED_FORMS))('finds a payment request %s', (form) => {
    expect(detect(SAVED_FORMS[form](uri))).toEqual({ kind: 'uri', text: uri });
  });

  it('does not join a sign-off or cut a label onto a request', () => {
    expect(detect(`${uri}\nThanks`).text).toBe(uri);
    expect(detect(`Pay <${uri}> today`).text).toBe(uri);
  });

  it.each([
    ['', /empty/],
    ['%PDF-1.7 stream', /PDF/],
    ['QklFMQOaBv9', /encrypted Electrum/],
    ['H:2,block:3', /Sparrow/],
  ])('says what to do with %j', (content, advice) => {
    expect(refusalOf(() => detect(content))).toMatchObject({
      code: 'unknown-format',
      message: expect.stringMatching(advice),
    });
  });
});
