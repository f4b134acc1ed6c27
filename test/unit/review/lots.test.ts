import { afterEach, describe, expect, it } from 'vitest';
import { verifyEcdsa } from '../../../main/bitcoin/curve';
import { childrenOf } from '../../../main/bitcoin/keys/children';
import {
  answerLot,
  childDerivedAhead,
  closeLot,
  openClaimLot,
  openKeyLot,
  verifiedAhead,
} from '../../../main/bitcoin/lots';
import { fieldsOf, INPUT } from '../../../main/bitcoin/psbt/psbt';
import { serializePsbt } from '../../../main/bitcoin/psbt/serialize';
import { combine } from '../../../main/services/payments/combine';
import { codeOf, startApp } from '../../support/app';
import { makeQuorum, masterOf, seeded } from '../../support/quorum';

const opened = [];
function answered(lot) {
  opened.push(lot);
  answerLot(lot, { childrenOf, verifyEcdsa });
  return lot;
}
afterEach(() => opened.splice(0).forEach(closeLot));

const [first, second] = ['first', 'second'].map(masterOf);
const parentOf = ({ publicKey, chainCode }) => ({ publicKey, chainCode });

it('gives a key only for the parent and index that it was derived from, and only while its lot is open', () => {
  const lot = answered(openKeyLot([first, second].map(parentOf), [7, 3]));
  for (const parent of [first, second]) {
    for (const index of [3, 7]) expect(childDerivedAhead(parent, index)).toEqual(parent.deriveChild(index).publicKey);
  }
  expect(childDerivedAhead(first, 4)).toBeUndefined();
  expect(childDerivedAhead({ publicKey: first.publicKey, chainCode: second.chainCode }, 3)).toBeUndefined();
  expect(childDerivedAhead({ publicKey: second.publicKey, chainCode: first.chainCode }, 3)).toBeUndefined();
  closeLot(lot);
  expect(childDerivedAhead(first, 3)).toBeUndefined();
});

it('vouches only for the very signature, hash and key that it verified', () => {
  const [hash, other] = ['hash', 'other'].map(seeded);
  const [good, bad] = [first.sign(hash), first.sign(other)];
  answered(openClaimLot([good, bad].map((signature) => [signature, hash, first.publicKey])));
  expect(verifiedAhead(good, hash, first.publicKey)).toBe(true);
  expect(verifyEcdsa(bad, hash, first.publicKey)).toBe(false);
  expect(verifyEcdsa(good, other, first.publicKey)).toBe(false);
  expect(verifyEcdsa(good, hash, second.publicKey)).toBe(false);
  expect(verifyEcdsa(good.with(63, good[63] ^ 1), hash, first.publicKey)).toBe(false);
});

const timeless = (review) => ({ ...review, createdAt: 0, timeline: [] });
function filesOf({ wallet }, original, signed) {
  const walletFile = new TextEncoder().encode(wallet.descriptor);
  return { walletFile, original: serializePsbt(original), signed: signed.map((each) => serializePsbt(each)) };
}

describe.each(['p2wsh', 'p2sh-p2wsh', 'p2sh', 'p2tr'])('combining for a %s wallet', (scriptType) => {
  const quorum = makeQuorum({ scriptType });
  const psbt = quorum.payment({ inputs: 3 });
  const signed = [0, 1].map((cosigner) => quorum.deviceSigned(psbt, cosigner));

  it('gives one answer with a helper that does all, one that does nothing, and none', async () => {
    const files = filesOf(quorum, psbt, signed);
    const alone = timeless(await combine(files, 'regtest'));
    expect(alone.hex).toBeTypeOf('string');
    expect(timeless(await combine(files, 'regtest', answered))).toEqual(alone);
    expect(timeless(await combine(files, 'regtest', () => undefined))).toEqual(alone);
  });
});

it('refuses a signature that holds only for a script which the PSBT falsely states', async () => {
  const [ours, theirs] = [makeQuorum(), makeQuorum({ threshold: 1 })];
  const psbt = ours.payment({ inputs: 1 });
  const lying = { ...psbt, inputs: theirs.payment({ inputs: 1 }).inputs };
  lying.inputs[0] = lying.inputs[0].filter(({ type }) => type !== INPUT.previousTransaction);

  // The helper does verify the signature, against the false script, and the review must not take its word.
  const stated = psbt.inputs[0].map((each) =>
    each.type === INPUT.witnessScript ? fieldsOf(lying.inputs[0], INPUT.witnessScript)[0] : each,
  );
  const original = { ...psbt, inputs: [stated] };
  const lots = [];
  const files = filesOf(ours, original, [ours.deviceSigned(lying, 0)]);
  const watch = (lot) => lots.push([...answered(lot).states]);
  expect(await codeOf(combine(files, 'regtest', watch))).toBe('bad-signature');
  expect(lots.at(-1)).toEqual([2]);
});

it('combines a large payment with a real thread, and still finds one bad signature', async () => {
  const quorum = makeQuorum();
  const psbt = quorum.payment({ inputs: 250 });
  const signed = [];
  for (const cosigner of [0, 1]) {
    const reply = await quorum.signatures(psbt, cosigner);
    signed.push((await quorum.review(psbt, { returned: [reply] })).psbt);
  }
  const app = await startApp();
  try {
    const files = filesOf(quorum, psbt, signed);
    expect(files.original.length * 3).toBeGreaterThan(350_000);
    const alone = await combine(files, 'regtest');
    expect(alone.hex).toBeTypeOf('string');
    expect(timeless(await app.call('payment.combine', files))).toEqual(timeless(alone));

    fieldsOf(signed[1].inputs.at(-1), INPUT.partialSignature)[0].value[20] ^= 1;
    expect(await codeOf(app.call('payment.combine', filesOf(quorum, psbt, signed)))).toBe('bad-signature');
  } finally {
    await app.close();
  }
});
