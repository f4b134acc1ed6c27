import { describe, expect, it } from 'vitest';
import { fromWalletPolicy, toWalletPolicy } from '../../../main/bitcoin/descriptor/bip388';
import { walletFindings } from '../../../main/bitcoin/descriptor/findings';
import { withKeyReplaced } from '../../../main/bitcoin/descriptor/replace-key';
import { musigDescriptor } from '../../../main/bitcoin/descriptor/templates';
import { joinDescriptors, parseDescriptor } from '../../../main/bitcoin/descriptor/wallet';
import { policyShapeOf } from '../../../main/bitcoin/devices/fit';
import { fromHex, toHex } from '../../../main/bitcoin/hash';
import { parsePsbt } from '../../../main/bitcoin/psbt/parse';
import { field, INPUT } from '../../../main/bitcoin/psbt/psbt';
import { offlineKnowledge } from '../../../main/bitcoin/review/knowledge';
import { parseReturned } from '../../../main/bitcoin/review/returned';
import { reviewPsbt } from '../../../main/bitcoin/review/review';
import { fromBase64 } from '../../../main/bitcoin/transaction/bytes';
import { ALL_DEVICES, deviceRefusal } from '../../../shared/devices';
import { describeWho, summarisePaths } from '../../../shared/policy-words';
import { testKey, withTestKeys } from '../../support/keys';
import { transcript } from '../../support/ledger-replay';
import { refusalOf } from '../../support/refusals';

/** A letter is a key with no steps after it. */
const spell = (template) => withTestKeys(template.replace(/\b[A-F]\b/g, (letter) => `@${letter.charCodeAt(0) - 65}/`));
const walletOf = (template) => parseDescriptor(spell(template));
const design = (count, threshold, usual, scriptType = 'p2tr') =>
  musigDescriptor({ scriptType, threshold, usual, keys: Array.from({ length: count }, (_, at) => testKey(at)) });
const TEMPLATE = 'tr(musig(A,B)/**,sortedmulti_a(2,@0,@1,@2))';

describe('musig() wallets', () => {
  it('the template is the usual signers over any m of n', () => {
    const wallet = parseDescriptor(design(3, 2, [0, 1]));
    expect(toWalletPolicy(wallet).template).toBe('tr(musig(@0,@1)/**,sortedmulti_a(2,@0/**,@1/**,@2/**))');
    expect(wallet.paths.map((path) => describeWho(path, ['Home', 'Bank', 'Office']))).toEqual([
      'Home and Bank together, in two rounds',
      'Any 2 of Home, Bank and Office',
    ]);
    expect(summarisePaths(wallet.paths)).toBe('2 of 3');
    expect(walletFindings(wallet)).toEqual([]);
  });

  it.each([
    [3, [0, 1]],
    [1, [0]],
    [2, [0, 0]],
    [2, [0, 3]],
    [2, [0, 1], 'p2wsh'],
  ])('the template refuses a threshold of %i with the usual signers %j', (threshold, usual, scriptType) => {
    expect(refusalOf(() => design(3, threshold, usual, scriptType)).code).toBe('bad-usual-signers');
  });

  it('only devices that sign by MuSig2 are offered it, and a Ledger for at most five', () => {
    const fit = (...args) =>
      ALL_DEVICES.filter((device) => !deviceRefusal(device, policyShapeOf(parseDescriptor(design(...args))))).map(
        ({ id }) => id,
      );
    expect(fit(3, 2, [0, 1]).sort()).toEqual(['coldcard-edge', 'coldcard-q-edge', 'ledger', 'other', 'software']);
    expect(fit(6, 5, [0, 1, 2, 3, 4])).toContain('ledger');
    expect(fit(6, 6, [0, 1, 2, 3, 4, 5])).not.toContain('ledger');
  });

  it.each([
    ['tr(musig(A,A)/**)', 'duplicate-key'],
    ['tr(musig(A)/**)', 'unsupported-descriptor'],
    ['tr(musig(A,B))', 'unsupported-descriptor'],
    ['tr(musig(A,B)/*)', 'unsupported-descriptor'],
    ['tr(musig(@0,@1)/**)', 'bad-descriptor'],
    ['tr(musig(A,musig(B,C))/**)', 'bad-descriptor'],
    ['tr(musig(A,B)x)', 'bad-descriptor'],
    ['tr(musig())', 'bad-descriptor'],
    ['tr(@2,multi_a(2,musig(A,B)/**,musig(B,A)/**))', 'duplicate-key'],
  ])('refuses %s', (template, code) => {
    expect(refusalOf(() => walletOf(template)).code).toBe(code);
  });

  it('an aggregate inside a threshold is told as the people that it takes', () => {
    const { paths } = walletOf('tr(musig(A,B,C,D)/**,multi_a(2,musig(A,B)/**,@2,@3))');
    expect(paths.map((path) => describeWho(path, [...'ABCD'])).sort()).toEqual([
      'A and B, with any 1 of C and D, in two rounds',
      'A, B, C and D together, in two rounds',
      'C and D together',
    ]);
  });

  it('says when the key path undercuts a script, and when every path needs MuSig2', () => {
    const codes = (template) => walletFindings(walletOf(template)).map(({ code }) => code);
    expect(codes('tr(musig(A,B)/**,multi_a(3,@0,@1,@2))')).toEqual(['key-path']);
    expect(codes('tr(musig(A,B)/**)')).toEqual(['musig-only']);
  });

  it('its id follows who is in a musig(), and not their order', () => {
    expect(walletOf('tr(musig(B,A)/**)').id).toBe(walletOf('tr(musig(A,B)/**)').id);
    const inLeaf = (list) => walletOf(`tr(@3,sortedmulti_a(1,${list}))`).id;
    expect(inLeaf('@2,musig(A,B)/**')).not.toBe(inLeaf('@1,musig(A,C)/**'));
  });

  it.each([TEMPLATE, 'tr(musig(@0,@1),pk(@2))'])('joins the branches of %s, and replaces a key in it', (template) => {
    const wallet = walletOf(template);
    const [receive, change] = ['receive', 'change'].map(wallet.branchDescriptor);
    expect(joinDescriptors(receive, change).descriptor).toBe(wallet.descriptor);
    expect(parseDescriptor(receive).descriptor).toBe(wallet.descriptor);
    expect(withKeyReplaced(wallet, 1, testKey(5)).id).toBe(walletOf(template.replace('B', 'F').replace('@1', '@5')).id);
  });

  it('one xpub stands in for the aggregate, with the same addresses', () => {
    const wallet = walletOf(TEMPLATE);
    const watched = joinDescriptors(...['receive', 'change'].map(wallet.watchDescriptor));
    expect(watched.descriptor).not.toContain('musig');
    const place = { branch: 'change', index: 9 };
    expect(watched.addressAt(place)).toBe(wallet.addressAt(place));
  });
});

describe('the recorded Ledger', () => {
  const { inputs, result } = transcript('tr-musig-sign-round2');
  const wallet = fromWalletPolicy(inputs.policy);
  const review = (...returned) =>
    reviewPsbt(
      wallet,
      parsePsbt(fromBase64(inputs.psbt)),
      offlineKnowledge(async () => null),
      { returned },
    );

  it('shows the address that Quorate derives', () => {
    expect(wallet.addressAt({ branch: 'receive', index: 0 })).toBe(
      transcript('tr-musig-address').result.output.address,
    );
  });

  it('gives a share that verifies, and a finished transaction credits both signers', async () => {
    const [{ participantPubkey, aggregatedPubkey, partialSignature }] = result.output;
    const share = field(INPUT.musigShare, fromHex(partialSignature), fromHex(participantPubkey + aggregatedPubkey));
    expect(await review()).toMatchObject({ signed: [], blocked: false });
    expect(await review({ kind: 'signatures', signatures: [{ inputIndex: 0, field: share }] })).toMatchObject({
      signed: [0],
      final: null,
    });
    const finished = await review(parseReturned(fromHex(result.proof.finalTxHex)));
    expect(finished.signed).toEqual([0, 1]);
    expect(result.proof.finalTxHex).toContain(toHex(finished.final.inputs[0].witness[0]));
  });
});
