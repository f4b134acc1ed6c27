import { describe, expect, it } from 'vitest';
import { formatAccountKey } from '../../../main/bitcoin/keys/account';
import { verifyInput } from '../../../main/bitcoin/transaction/verify';
import { codesOf, makeQuorum } from '../../support/quorum';

const INHERITANCE = [
  { threshold: 2, cosigners: [0, 1], delayBlocks: 0 },
  { threshold: 1, cosigners: [2], delayBlocks: 100 },
];
const DECAYING = [
  { threshold: 3, cosigners: [0, 1, 2], delayBlocks: 0 },
  { threshold: 2, cosigners: [0, 1, 2], delayBlocks: 100 },
];

const aged = (confirmations) => ({
  tip: { height: 500, medianTime: 0 },
  transaction: () => ({ raw: null, output: () => undefined, confirmations, time: 0 }),
});
const expressions = (keys) => keys.map((key) => `${formatAccountKey(key)}/<0;1>/*`);

async function spend(quorum, pathIndex, cosigners) {
  const psbt = quorum.payment({ pathIndex });
  const returned = await Promise.all(cosigners.map((cosigner) => quorum.signatures(psbt, cosigner, pathIndex)));
  const { final, sighasher } = await quorum.review(psbt, { returned, pathIndex });
  expect(final.inputs.map((input, index) => verifyInput(sighasher, index, input).state)).toEqual(['valid', 'valid']);
  // C2, with no word of the path.
  const mined = await quorum.review(psbt, { returned: [{ kind: 'transaction', tx: final }] });
  expect(mined).toMatchObject({ pathIndex, signed: cosigners.map(quorum.keyIndexOf).sort((a, b) => a - b), final });
  return final;
}

describe.each(['p2wsh', 'p2tr'])('time-locked paths of a %s wallet', (scriptType) => {
  const inheritance = makeQuorum({ scriptType, stages: INHERITANCE });
  const decaying = makeQuorum({ scriptType, stages: DECAYING });

  it('spends by each path', async () => {
    await spend(inheritance, 0, [0, 1]);
    await spend(inheritance, 1, [2]);
    await spend(decaying, 0, [0, 1, 2]);
    await spend(decaying, 1, [0, 2]);
  });

  it('tells the path of an unsigned PSBT from its sequences', async () => {
    expect(await decaying.review(decaying.payment())).toMatchObject({ pathIndex: 0, signaturesMissing: 3 });
    expect(await decaying.review(decaying.payment({ pathIndex: 1 }))).toMatchObject({
      pathIndex: 1,
      signaturesMissing: 2,
    });
  });

  it("does not count an heir's signature on a payment that the lock does not cover", async () => {
    const psbt = inheritance.payment();
    await expect(inheritance.signatures(psbt, 2, 0)).rejects.toMatchObject({ code: 'not-on-path' });
    expect(await inheritance.review(inheritance.deviceSigned(psbt, 2))).toMatchObject({
      pathIndex: 0,
      signed: [],
      final: null,
    });
  });

  it('says when a path opens, until the block that it does', async () => {
    const psbt = inheritance.payment({ pathIndex: 1 });
    const { findings } = await inheritance.review(psbt, { known: aged(99) });
    expect(findings).toMatchObject([
      { code: 'path-not-open', message: expect.stringMatching(/in 1 block .* block 501/) },
      { code: 'relocked-change' },
    ]);
    expect(codesOf(await inheritance.review(psbt, { known: aged(100) }))).toEqual(['warn relocked-change']);
  });
});

describe('other policies', () => {
  it('spends by the key path, with and without a tree', async () => {
    const descriptorOf = (keys) => `tr(${expressions(keys)[0]},and_v(v:pk(${expressions(keys)[1]}),older(10)))`;
    for (const quorum of [
      makeQuorum({ count: 2, descriptorOf }),
      makeQuorum({ count: 1, descriptorOf: (keys) => `tr(${expressions(keys)[0]})` }),
    ]) {
      expect((await spend(quorum, 0, [0])).inputs[0].witness).toHaveLength(1);
    }
  });

  it('mines a witness that holds public keys', async () => {
    const descriptorOf = (keys) =>
      `wsh(or_d(pk(${expressions(keys)[0]}),and_v(v:pkh(${expressions(keys)[1]}),after(300))))`;
    await spend(makeQuorum({ count: 2, descriptorOf }), 1, [1]);
  });

  it('blocks a payment that meets no lock of a wallet that has only locked paths', async () => {
    const quorum = makeQuorum({
      count: 1,
      descriptorOf: (keys) => `wsh(and_v(v:pk(${expressions(keys)[0]}),older(10)))`,
    });
    expect(codesOf(await quorum.review(quorum.payment({ inputs: [quorum.coin(0)] })))).toEqual(['block no-path']);
  });

  it.each(['p2wsh', 'p2tr'])('finishes an 8-of-15 %s', async (scriptType) => {
    await spend(makeQuorum({ scriptType, threshold: 8, count: 15 }), 0, [0, 2, 4, 6, 8, 10, 12, 14]);
  });
});
