import { Script } from '@scure/btc-signer';
import { signECDSA } from '@scure/btc-signer/utils.js';
import { expect, it } from 'vitest';
import { sha256 } from '../../../main/bitcoin/hash';
import { toSign, toSpend } from '../../../main/bitcoin/proof/message';
import { verifyMessage } from '../../../main/bitcoin/proof/verify';
import { EMPTY, toBase64 } from '../../../main/bitcoin/transaction/bytes';
import { Sighasher } from '../../../main/bitcoin/transaction/sighash';
import { serializeTransaction } from '../../../main/bitcoin/transaction/transaction';
import { masterOf, STRANGER } from '../../support/quorum';

const [a, b] = [masterOf('a'), masterOf('b')];
const SINGLE = [a.publicKey, 'CHECKSIG'];
const BOTH = [2, a.publicKey, b.publicKey, 2, 'CHECKMULTISIG'];
const BRANCH = ['IF', ...SINGLE, 'ELSE', 0, 'ENDIF'];
const OLDER = [a.publicKey, 'CHECKSIGVERIFY', 10, 'CHECKSEQUENCEVERIFY'];
const AFTER = [a.publicKey, 'CHECKSIGVERIFY', 500, 'CHECKLOCKTIMEVERIFY'];

/** Proves a P2WSH address of these operations. A key in `stack` stands for its signature. */
function prove(operations, stack, { outputs, type = 1, ...fields }) {
  const code = Script.encode(operations);
  const script = Uint8Array.of(0, 32, ...sha256(code));
  const spend = toSpend(script, 'hello');
  const tx = { ...toSign(spend, { version: 2, ...fields }), ...(outputs && { outputs }) };
  const digest = new Sighasher(tx, spend.outputs).segwit(0, code);
  const items = stack.map((item) =>
    item.privateKey ? Uint8Array.of(...signECDSA(digest, item.privateKey), type) : item,
  );
  tx.inputs[0].witness = [...items, code];
  return verifyMessage(script, 'hello', `ful${toBase64(serializeTransaction(tx))}`);
}

it.each([
  ['a multisig', 'valid', BOTH, [EMPTY, a, b], {}],
  ['signatures out of order', 'invalid', BOTH, [EMPTY, b, a], {}],
  ['one signature twice', 'invalid', BOTH, [EMPTY, a, a], {}],
  ['a signature short', 'invalid', BOTH, [EMPTY, a, EMPTY], {}],
  ['no signatures', 'invalid', BOTH, [EMPTY, EMPTY, EMPTY], {}],
  ['a spare item that is not empty', 'invalid', BOTH, [Uint8Array.of(1), a, b], {}],
  ['an item left over', 'invalid', SINGLE, [EMPTY, a], {}],
  ['another sighash type', 'invalid', SINGLE, [a], { type: 0x81 }],
  ['a failing signature that is not empty', 'invalid', [...SINGLE, 'NOT'], [b], {}],
  ['a branch', 'valid', BRANCH, [a, Uint8Array.of(1)], {}],
  ['a condition that is not minimal', 'invalid', BRANCH, [a, Uint8Array.of(2)], {}],
  ['a relative lock that is met', 'valid', OLDER, [a], { sequence: 10 }],
  ['one that is not', 'invalid', OLDER, [a], { sequence: 9 }],
  ['one in the wrong unit', 'invalid', OLDER, [a], { sequence: 2 ** 22 + 10 }],
  ['one under version 0', 'invalid', OLDER, [a], { sequence: 10, version: 0 }],
  ['an absolute lock that is met', 'valid', AFTER, [a], { locktime: 500 }],
  ['one that a final sequence turns off', 'invalid', AFTER, [a], { locktime: 500, sequence: 0xffffffff }],
  ['CODESEPARATOR', 'invalid', ['CODESEPARATOR', ...SINGLE], [a], {}],
  ['an output that pays someone', 'invalid', SINGLE, [a], { outputs: [{ sats: 0, script: STRANGER }] }],
  ['a NOP reserved for upgrades', 'inconclusive', ['NOP4', ...SINGLE], [a], {}],
  ['version 1', 'inconclusive', SINGLE, [a], { version: 1 }],
])('a BIP-322 signature with %s is %s', async (_, state, operations, stack, fields) => {
  expect((await prove(operations, stack, fields)).state).toBe(state);
});
