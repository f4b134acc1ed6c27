import { schnorr, secp256k1 } from '@noble/curves/secp256k1.js';
import { Transaction } from '@scure/btc-signer';
import { taprootTweakPrivKey } from '@scure/btc-signer/utils.js';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { walletFindings } from '../../../main/bitcoin/descriptor/findings';
import { parseDescriptor } from '../../../main/bitcoin/descriptor/wallet';
import { fromHex, toHex } from '../../../main/bitcoin/hash';
import { locksFor } from '../../../main/bitcoin/transaction/locks';
import { signedInputWeight } from '../../../main/bitcoin/transaction/size';
import { parseTransaction, serializeTransaction } from '../../../main/bitcoin/transaction/transaction';
import { QuorateError } from '../../../shared/errors';
import { startBitcoind } from '../../support/bitcoind';
import { coreAddresses } from '../../support/core-cosigner';
import { FUZZ_SCALE } from '../../support/fuzz';
import { testKey, withTestKeys } from '../../support/keys';
import { randomPolicy } from '../../support/random-policies';

const COIN_SATS = 100_000;
const PLACE = { branch: 'change', index: 1 };

let node;
let policies;

function attempt(template) {
  const descriptor = withTestKeys(template);
  try {
    return { template, descriptor, wallet: parseDescriptor(descriptor, 'regtest') };
  } catch (error) {
    if (!(error instanceof QuorateError)) throw error;
    return { template, descriptor, wallet: null };
  }
}

beforeAll(async () => {
  node = await startBitcoind();
  policies = [...new Set(fc.sample(randomPolicy, { seed: 379, numRuns: 400 * FUZZ_SCALE }))].map(attempt);
});
afterAll(() => node?.close());

/** Signs with @scure's sighashes and @noble's signatures, so that only the witness is Quorate's. */
function signer(wallet, output, tx) {
  const unsigned = Transaction.fromRaw(serializeTransaction(tx), { allowUnknownOutputs: true });
  const amount = BigInt(COIN_SATS);
  return (key, leaf) => {
    const secret = key.steps.reduce(
      (parent, step) => parent.deriveChild(step),
      testKey(key.keyIndex).account,
    ).privateKey;
    if (output.taproot) {
      const hash = unsigned.preimageWitnessV1(0, [output.script], 1, [amount], undefined, leaf?.script);
      const signingKey = leaf ? secret : taprootTweakPrivKey(secret, output.taproot.merkleRoot);
      return Uint8Array.of(...schnorr.sign(hash, signingKey, new Uint8Array(32)), 1);
    }
    const hash =
      wallet.scriptType === 'p2sh'
        ? unsigned.preimageLegacy(0, output.redeemScript, 1)
        : unsigned.preimageWitnessV0(0, output.witnessScript, 1, amount);
    return Uint8Array.of(...secp256k1.sign(hash, secret, { prehash: false, format: 'der' }), 1);
  };
}

const isRestricted = (wallet) => walletFindings(wallet).some(({ code }) => code === 'restricted-script');

/** What Knots will not relay is judged by consensus alone, in a block that is checked and thrown away. */
async function refusalOf(hex, restricted) {
  if (!restricted) return (await node.rpc('testmempoolaccept', [hex]))[0]['reject-reason'];
  return node.rpc('generateblock', 'raw(51)', [hex], false).then(() => undefined, String);
}

describe('random policies', () => {
  it('are accepted exactly when Core accepts them, and give its addresses', async () => {
    for (const { template, descriptor, wallet } of policies) {
      const core = await coreAddresses(node, descriptor, 2).catch((error) => error);
      // Bitcoin Knots will not derive the scripts that we warn of. The next test spends from them.
      if (wallet && isRestricted(wallet) && /reduced-data/.test(core.message)) continue;
      const ours = (branch) => [0, 1].map((index) => wallet.addressAt({ branch, index }));
      expect(wallet && { receive: ours('receive'), change: ours('change') }, template).toEqual(
        core.code === -5 ? null : core,
      );
    }
    const accepted = policies.filter(({ wallet }) => wallet);
    expect(accepted.length).toBeGreaterThan(100);
    expect(policies.length - accepted.length).toBeGreaterThan(100);
  });

  it('spend by every path with just its quorum, within the stated weight, and not with one signature fewer', async () => {
    const funded = policies.filter(({ wallet }) => wallet && wallet.paths.length <= 8).slice(0, 60 * FUZZ_SCALE);
    const addresses = new Set(funded.map(({ wallet }) => wallet.addressAt(PLACE)));
    const txid = await node.fundMany([...addresses].map((address) => [address, COIN_SATS]));
    const funding = parseTransaction(fromHex(await node.rpc('getrawtransaction', txid)));
    await node.mine(1);
    await node.rpc('setmocktime', Math.floor(Date.now() / 1000) + 3600);
    await node.mine(11);

    for (const { template, wallet } of funded) {
      const output = wallet.outputAt(PLACE);
      const vout = funding.outputs.findIndex(({ script }) => toHex(script) === toHex(output.script));
      for (const path of wallet.paths) {
        const where = `${template}, path ${path.index}`;
        const { sequence, minLocktime } = locksFor(path);
        const input = { txid, vout, sequence, scriptSig: new Uint8Array(), witness: [] };
        const outputs = [{ sats: COIN_SATS / 2, script: output.script }];
        const tx = { version: 2, locktime: minLocktime, inputs: [input], outputs };

        const quorum = path.groups.flatMap(({ keyIndexes, threshold }) => keyIndexes.slice(-threshold));
        const sign = signer(wallet, output, tx);
        const signers = wallet.signersOf(output, path.index).filter(({ key }) => quorum.includes(key.keyIndex));
        const signatures = new Map(signers.map(({ key, leaf }) => [key, sign(key, leaf)]));
        const satisfaction = wallet.satisfy(output, path.index, (key) => signatures.get(key));
        const hex = toHex(serializeTransaction({ ...tx, inputs: [{ ...input, ...satisfaction }] }));
        expect(await refusalOf(hex, isRestricted(wallet)), where).toBeUndefined();

        const weight = signedInputWeight(satisfaction, wallet.scriptType !== 'p2sh');
        expect(weight, where).toBeLessThanOrEqual(wallet.inputWeight(path.index));
        expect(weight * 1.03, where).toBeGreaterThan(wallet.inputWeight(path.index));

        signatures.delete(signers[0].key);
        expect(
          wallet.satisfy(output, path.index, (key) => signatures.get(key)),
          where,
        ).toBeNull();
      }
    }
  });
});
