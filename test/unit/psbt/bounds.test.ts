import { describe, expect, it } from 'vitest';
import { fromHex } from '../../../main/bitcoin/hash';
import { parsePsbt } from '../../../main/bitcoin/psbt/parse';
import { field, INPUT, MAGIC, OUTPUT } from '../../../main/bitcoin/psbt/psbt';
import { serializePsbt } from '../../../main/bitcoin/psbt/serialize';
import { ByteWriter } from '../../../main/bitcoin/transaction/bytes';
import { parseTransaction } from '../../../main/bitcoin/transaction/transaction';
import { makeQuorum, seeded } from '../../support/quorum';
import { refusal } from '../../support/refusals';

const { payment, review } = makeQuorum();
const HUGE = ['feffffff7f', 'feffffffff', 'ff0000000000000008', 'ffffffffffffffffff'];

function withField(section, added) {
  const psbt = payment({ inputs: 1 });
  psbt[section][0] = [...psbt[section][0].filter(({ type }) => type !== added.type), added];
  return serializePsbt(psbt);
}

describe('R6: lengths and counts', () => {
  it.each(HUGE)('refuses the count %s wherever it stands', async (count) => {
    const huge = fromHex(`${count}0000000000`);
    const psbts = [
      withField('inputs', field(INPUT.tapDerivation, huge, seeded('key'))),
      withField('outputs', field(OUTPUT.tapDerivation, huge, seeded('key'))),
      withField('outputs', field(OUTPUT.tapTree, fromHex(`00c0${count}`))),
      withField('inputs', field(INPUT.finalWitness, huge)),
      withField('inputs', field(INPUT.witnessUtxo, fromHex(`0000000000000000${count}`))),
      Uint8Array.of(...MAGIC, ...huge),
      Uint8Array.of(...MAGIC, 1, 0, ...huge),
      fromHex(
        `70736274ff01fb04020000000102040200000001050100 0104${(count.length / 2).toString(16).padStart(2, '0')}${count}00`.replace(
          ' ',
          '',
        ),
      ),
    ];
    for (const bytes of psbts) expect(() => parsePsbt(bytes)).toThrow(refusal('bad-psbt'));
    expect(() => parseTransaction(fromHex(`02000000${count}`))).toThrow(refusal('bad-transaction'));
    const previous = parsePsbt(withField('inputs', field(INPUT.previousTransaction, fromHex(`02000000${count}`))));
    await expect(review(previous)).rejects.toMatchObject({ code: 'bad-psbt' });
  });

  it('refuses more than 32 MiB, naming the limit', () => {
    const bytes = new Uint8Array(32 * 1024 * 1024 + 1);
    for (const parse of [parsePsbt, parseTransaction]) {
      expect(() => parse(bytes)).toThrow(
        expect.objectContaining({ code: 'too-large', message: expect.stringContaining('32 MiB') }),
      );
    }
  });

  it('refuses floods of tiny items that fit in 32 MiB', () => {
    const fields = new ByteWriter().bytes(MAGIC);
    for (let at = 0; at <= 250_000; at++) fields.byte(5).byte(0x77).uint32(at).byte(0);
    expect(() => parsePsbt(fields.finish())).toThrow(refusal('too-large'));
    const items = new ByteWriter().compactSize(5_000_000).bytes(new Uint8Array(5_000_000)).finish();
    expect(() => parsePsbt(withField('inputs', field(INPUT.finalWitness, items)))).toThrow(refusal('too-large'));
    const inputs = new ByteWriter().uint32(2).compactSize(100_000).bytes(new Uint8Array(4_200_000)).finish();
    expect(() => parseTransaction(inputs)).toThrow(refusal('too-large'));
  });

  it('refuses an amount that is negative or more than all bitcoin, and a number spelt the long way', () => {
    for (const amount of ['ffffffffffffffff', '0140075af0750700']) {
      expect(() => parsePsbt(withField('inputs', field(INPUT.witnessUtxo, fromHex(`${amount}00`))))).toThrow(
        refusal('bad-psbt'),
      );
    }
    expect(() => parsePsbt(withField('inputs', field(INPUT.witnessUtxo, fromHex('0000000000000000fd010051'))))).toThrow(
      refusal('bad-psbt'),
    );
  });
});
