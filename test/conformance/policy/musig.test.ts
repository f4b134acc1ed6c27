import {
  deterministicSign,
  keyAggregate,
  nonceAggregate,
  nonceGen,
  Session,
  sortKeys,
} from '@scure/btc-signer/musig2.js';
import { expect, it } from 'vitest';
import { verifySchnorr } from '../../../main/bitcoin/curve';
import { fromHex, toHex } from '../../../main/bitcoin/hash';
import { descend } from '../../../main/bitcoin/keys/children';
import { aggregateInOrder, asParent, syntheticXpub } from '../../../main/bitcoin/musig/aggregate';
import { isNonce, MusigSession } from '../../../main/bitcoin/musig/session';
import { parsePsbt } from '../../../main/bitcoin/psbt/parse';
import { fieldsOf, fieldValue, INPUT } from '../../../main/bitcoin/psbt/psbt';
import { originsOf, witnessUtxoOf } from '../../../main/bitcoin/psbt/values';
import { equalBytes, fromBase64 } from '../../../main/bitcoin/transaction/bytes';
import { Sighasher } from '../../../main/bitcoin/transaction/sighash';
import { describeVectors, vectorJson } from '../../support/vectors';

const bytes = (hex) => (hex === null ? undefined : fromHex(hex.toLowerCase()));
const pick = (list, indexes = []) => indexes.map((index) => bytes(list[index]));
const hex = (value) => toHex(value).toUpperCase();

describeVectors('BIP-327', () => {
  const set = (name) => vectorJson(`bips/bip327/${name}_vectors.json`);

  it('sorts and aggregates keys', () => {
    expect(sortKeys(set('key_sort').pubkeys.map(bytes)).map(hex)).toEqual(set('key_sort').sorted_pubkeys);
    const { pubkeys, tweaks, valid_test_cases: valid, error_test_cases: invalid } = set('key_agg');
    for (const each of valid)
      expect(hex(aggregateInOrder(pick(pubkeys, each.key_indices)).slice(1))).toBe(each.expected);
    for (const each of invalid) {
      expect(() =>
        keyAggregate(pick(pubkeys, each.key_indices), pick(tweaks, each.tweak_indices), each.is_xonly),
      ).toThrow();
    }
  });

  it('makes and aggregates nonces, and tells those that are not valid', () => {
    for (const each of set('nonce_gen').test_cases) {
      const made = nonceGen(...['pk', 'sk', 'aggpk', 'msg', 'extra_in', 'rand_'].map((name) => bytes(each[name])));
      expect([hex(made.secret), hex(made.public)]).toEqual([each.expected_secnonce, each.expected_pubnonce]);
    }
    const { pnonces, valid_test_cases: valid, error_test_cases: invalid } = set('nonce_agg');
    for (const each of valid) expect(hex(nonceAggregate(pick(pnonces, each.pnonce_indices)))).toBe(each.expected);
    for (const each of invalid)
      expect(pick(pnonces, each.pnonce_indices).map(isNonce).indexOf(false)).toBe(each.error.signer);
  });

  it('signs and verifies shares', () => {
    const all = set('sign_verify');
    const session = (each, nonce) =>
      new Session(nonce, pick(all.pubkeys, each.key_indices), bytes(all.msgs[each.msg_index]));
    const sign = (each) =>
      session(each, bytes(all.aggnonces[each.aggnonce_index])).sign(
        bytes(all.secnonces[each.secnonce_index ?? 0]),
        bytes(all.sk),
      );
    function verify(each) {
      const nonces = pick(all.pnonces, each.nonce_indices);
      return session(each, nonceAggregate(nonces)).partialSigVerify(
        bytes(each.sig ?? each.expected),
        nonces,
        each.signer_index,
      );
    }
    for (const each of all.valid_test_cases) expect([hex(sign(each)), verify(each)]).toEqual([each.expected, true]);
    for (const each of all.sign_error_test_cases) expect(() => sign(each)).toThrow();
    for (const each of all.verify_fail_test_cases) expect(verify(each)).toBe(false);
    for (const each of all.verify_error_test_cases) expect(() => verify(each)).toThrow();
  });

  it('signs under tweaks, and aggregates shares', () => {
    const session = (all, each) =>
      new Session(
        bytes(each.aggnonce ?? all.aggnonce),
        pick(all.pubkeys, each.key_indices),
        bytes(all.msg),
        pick(all.tweaks, each.tweak_indices),
        each.is_xonly,
      );
    const tweak = set('tweak');
    const sign = (each) => hex(session(tweak, each).sign(bytes(tweak.secnonce), bytes(tweak.sk)));
    for (const each of tweak.valid_test_cases) expect(sign(each)).toBe(each.expected);
    for (const each of tweak.error_test_cases) expect(() => sign(each)).toThrow();
    const all = set('sig_agg');
    const aggregate = (each) => hex(session(all, each).partialSigAgg(pick(all.psigs, each.psig_indices)));
    for (const each of all.valid_test_cases) expect(aggregate(each)).toBe(each.expected);
    for (const each of all.error_test_cases) expect(() => aggregate(each)).toThrow();
  });

  it('signs deterministically', () => {
    const all = set('det_sign');
    const sign = (each) =>
      deterministicSign(
        bytes(all.sk),
        bytes(each.aggothernonce),
        pick(all.pubkeys, each.key_indices),
        bytes(all.msgs[each.msg_index]),
        each.tweaks.map(bytes),
        each.is_xonly,
        bytes(each.rand),
      );
    for (const each of all.valid_test_cases) expect(Object.values(sign(each)).map(hex)).toEqual(each.expected);
    for (const each of all.error_test_cases) expect(() => sign(each)).toThrow();
  });
});

describeVectors('BIP-328', () => {
  it.each(vectorJson('bips/bip328.json'))('makes the xpub of vector %#', ({ keys, aggregate_pubkey, xpub }) => {
    const aggregate = aggregateInOrder(keys.map(bytes));
    expect([toHex(aggregate), syntheticXpub(aggregate, true)]).toEqual([aggregate_pubkey, xpub]);
  });
});

describeVectors('BIP-373', () => {
  // An untweaked output key is a rawtr(), which no wallet here is.
  const signed = vectorJson('psbt/bip373.json').valid.filter(({ name }) => /(internal|script) key: partial/.test(name));

  it.each(signed)('verifies the shares of "$name", and their sum', ({ base64 }) => {
    const psbt = parsePsbt(fromBase64(base64));
    const [fields] = psbt.inputs;
    const [{ key: root, value: listed }] = fieldsOf(fields, INPUT.musigParticipants);
    const participants = [0, 33, 66].map((at) => ({ publicKey: listed.slice(at, at + 33) }));
    const internal = fieldValue(fields, INPUT.tapInternalKey);
    const derivation = originsOf(fields, 'input').find(({ publicKey }) => equalBytes(publicKey, internal));
    const shares = fieldsOf(fields, INPUT.musigShare);
    const leaf = shares[0].key.length > 66 ? { hash: shares[0].key.slice(66) } : null;
    const steps = leaf ? [] : (derivation?.path ?? []);
    const key = { root, participants, steps, publicKey: descend(asParent(root), steps).publicKey };
    const output = { taproot: { merkleRoot: fieldValue(fields, INPUT.tapMerkleRoot) ?? null } };
    const session = new MusigSession(0, key, leaf, output, new Sighasher(psbt.tx, [witnessUtxoOf(fields)]));

    for (const nonce of fieldsOf(fields, INPUT.musigNonce))
      session.nonces[session.participantOf(nonce.key)] = nonce.value;
    expect(shares.map((share) => session.offerShare(session.participantOf(share.key), share.value))).toEqual([
      true,
      true,
      true,
    ]);
    expect(verifySchnorr(session.signature(), session.message(), session.signingKey.slice(1))).toBe(true);
  });
});
