import { bip32Path, p2pkh, p2sh, p2tr, p2wpkh } from '@scure/btc-signer';
import { describe, expect, it } from 'vitest';
import { field, fieldsOf, INPUT, OUTPUT } from '../../../main/bitcoin/psbt/psbt';
import { writeOrigin } from '../../../main/bitcoin/psbt/values';
import { ByteWriter } from '../../../main/bitcoin/transaction/bytes';
import { codesOf, makeQuorum, STRANGER } from '../../support/quorum';

const { masters, keys, coin, own, payment, review } = makeQuorum();

describe("paying a cosigner's single-key wallet", () => {
  /** As a wallet that knows the address writes it. */
  function paying(path, scriptOf, taproot = false) {
    const { publicKey } = masters[0].derive(path);
    const psbt = payment({ outputs: [{ script: scriptOf(publicKey), sats: 1_998_000 }] });
    const origin = writeOrigin(
      taproot ? new ByteWriter().byte(0) : new ByteWriter(),
      keys[0].fingerprint,
      bip32Path(path),
    );
    psbt.outputs[0] = [
      taproot
        ? field(OUTPUT.tapDerivation, origin, publicKey.subarray(1))
        : field(OUTPUT.derivation, origin, publicKey),
    ];
    return psbt;
  }
  const segwit = (key) => p2wpkh(key).script;

  it.each([
    ["m/44'/1'/0'/0/3", (key) => p2pkh(key).script],
    ["m/49'/1'/0'/0/3", (key) => p2sh(p2wpkh(key)).script],
    ["m/84'/1'/0'/0/3", segwit],
    ["m/86'/1'/0'/0/3", (key) => p2tr(key.subarray(1)).script, true],
  ])('at %s is a payment, which no device is told is its own', async (path, scriptOf, taproot) => {
    const judgement = await review(paying(path, scriptOf, taproot));
    expect([codesOf(judgement), judgement.outputs[0].role]).toEqual([[], 'payment']);
    expect(judgement.psbt.outputs).toEqual([[]]);
  });

  it.each([
    ["the key of this wallet's account", "m/48'/1'/0'/2'/1/0", segwit],
    ['a change branch', "m/84'/1'/0'/1/0", segwit],
    ["another key's script", "m/84'/1'/0'/0/3", () => STRANGER],
  ])('R1: is false change with %s', async (_, path, scriptOf) =>
    expect(codesOf(await review(paying(path, scriptOf)))).toEqual(['block false-change']),
  );
});

describe('a coin of another wallet', () => {
  /** Our coin and theirs, for one sat more than ours in change: all of theirs goes to the fee. */
  function burning(seeds) {
    const other = makeQuorum({ seeds });
    const theirs = other.payment({ inputs: [other.coin(5)] });
    const psbt = payment({ inputs: [coin(0)], outputs: [own('change', 0, 1_000_001)] });
    psbt.tx.inputs.push(theirs.tx.inputs[0]);
    psbt.inputs.push(theirs.inputs[0]);
    return psbt;
  }
  const sibling = ['cosigner 0', 'cosigner 1', 'new key'];

  it('does not hide a high fee by making this wallet gain', async () => {
    expect(codesOf(await review(burning(sibling)))).toEqual(['warn foreign-input', 'warn high-fee']);
    expect(codesOf(await review(burning(sibling), { othersPayFee: true }))).toEqual(['warn foreign-input']);
  });

  it("is not offered to this wallet's cosigners for signing, where they hold its keys too", async () => {
    const derivations = async (seeds) => fieldsOf((await review(burning(seeds))).psbt.inputs[1], INPUT.derivation);
    expect(await derivations(sibling)).toEqual([]);
    expect(await derivations(['a', 'b', 'c'])).toHaveLength(3);
  });
});

it('S4: a software key signs for a wallet that has its xpub with no origin', async () => {
  const bare = makeQuorum({
    descriptorOf: (all) => `wsh(sortedmulti(2,${all.map(({ xpub }) => `${xpub}/<0;1>/*`).join()}))`,
  });
  const psbt = bare.payment();
  expect((await bare.review(psbt, { returned: [await bare.signatures(psbt, 1)] })).signed).toEqual([1]);
});
