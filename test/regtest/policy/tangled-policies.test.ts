import fc from 'fast-check';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { walletFindings } from '../../../main/bitcoin/descriptor/findings';
import { parseDescriptor } from '../../../main/bitcoin/descriptor/wallet';
import { fromHex, toHex } from '../../../main/bitcoin/hash';
import { buildPsbt } from '../../../main/bitcoin/psbt/build';
import { parsePsbt } from '../../../main/bitcoin/psbt/parse';
import { serializePsbt } from '../../../main/bitcoin/psbt/serialize';
import { approve } from '../../../main/bitcoin/review/approve';
import { offlineKnowledge } from '../../../main/bitcoin/review/knowledge';
import { reviewPsbt } from '../../../main/bitcoin/review/review';
import { locksFor } from '../../../main/bitcoin/transaction/locks';
import { parseTransaction, serializeTransaction } from '../../../main/bitcoin/transaction/transaction';
import { placeFinder } from '../../../main/services/payments/places';
import { softwareSigner } from '../../../main/signers/software';
import { fewestSigners } from '../../../shared/fewest-signers';
import { startBitcoind } from '../../support/bitcoind';
import { FUZZ_SCALE } from '../../support/fuzz';
import { testKey, withTestKeys } from '../../support/keys';
import { tangledPolicy } from '../../support/random-policies';
import { valueOrCodedError } from '../../support/refusals';

const COIN_SATS = 100_000;
const PLACES = [
  { branch: 'receive', index: 1 },
  { branch: 'change', index: 1 },
];
const KNOWN = [
  'tr(@0,{multi_a(2,@1,@2),multi_a(2,@1,@2)})',
  'tr(@0,{pk(@1/<0;1>/*),pk(@1/<1;2>/*)})',
  'tr(@0,{pk(@1/<0;1>/*),pk(@1/<0;2>/*)})',
  'wsh(or_d(multi(2,@0,@1),and_v(v:pk(@0/<1;2>/*),older(2))))',
  'wsh(and_v(v:multi(1,@0,@1),multi(1,@0/<2;3>/*,@2)))',
  'wsh(and_v(v:pk(@0),pk(@0/0/1)))',
  'wsh(multi(2,@0,@1/))',
  'tr(@0/,pk(@1))',
];

let node;
let wallets;

beforeAll(async () => {
  node = await startBitcoind();
  const templates = new Set([...KNOWN, ...fc.sample(tangledPolicy, { seed: 14, numRuns: 120 * FUZZ_SCALE })]);
  wallets = [...templates].flatMap((template) => {
    const wallet = valueOrCodedError(() => parseDescriptor(withTestKeys(template), 'regtest'));
    return wallet ? [{ template, wallet }] : [];
  });
});
afterAll(() => node?.close());

const isRestricted = (wallet) => walletFindings(wallet).some(({ code }) => code === 'restricted-script');
const masterFor = ({ xpub }) => [0, 1, 2, 3].map((number) => testKey(number)).find((key) => key.xpub === xpub).master;

it('W1: the node can watch every wallet that is accepted, at the same addresses', async () => {
  expect(wallets.slice(0, KNOWN.length).map(({ template }) => template)).toEqual(KNOWN);
  expect(wallets.length).toBeGreaterThan(35);
  for (const { template, wallet } of wallets.filter((one) => !isRestricted(one.wallet))) {
    for (const branch of ['receive', 'change']) {
      const derived = await node.rpc('deriveaddresses', wallet.branchDescriptor(branch), [0, 1]).catch(String);
      expect.soft(derived, template).toEqual([0, 1].map((index) => wallet.addressAt({ branch, index })));
    }
  }
});

it('W1, W2, W4: every path is spent by the fewest people shown, and by no fewer', async () => {
  const addresses = new Set(wallets.flatMap(({ wallet }) => PLACES.map((place) => wallet.addressAt(place))));
  const txid = await node.fundMany([...addresses].map((address) => [address, COIN_SATS]));
  const previousTransaction = fromHex(await node.rpc('getrawtransaction', txid));
  const funding = parseTransaction(previousTransaction);
  await node.mine(1);
  await node.rpc('setmocktime', Math.floor(Date.now() / 1000) + 3600);
  await node.mine(11);

  for (const { template, wallet } of wallets) {
    const knowledge = offlineKnowledge(placeFinder(wallet), []);
    const review = (psbt, options) => reviewPsbt(wallet, parsePsbt(serializePsbt(psbt)), knowledge, options);
    const voutOf = (place) =>
      funding.outputs.findIndex(({ script }) => toHex(script) === toHex(wallet.scriptAt(place)));
    const coins = new Map(PLACES.map((place) => [voutOf(place), place]));
    for (const path of wallet.paths) {
      const where = `${template}, path ${path.index}`;
      const pathIndex = path.index;
      const { sequence, minLocktime } = locksFor(path);
      const change = { branch: 'change', index: 2 };
      const unsigned = buildPsbt(wallet, {
        inputs: [...coins].map(([vout, place]) => ({
          txid,
          vout,
          sequence,
          place,
          sats: COIN_SATS,
          previousTransaction,
        })),
        outputs: [{ script: wallet.scriptAt(change), sats: coins.size * (COIN_SATS - 3000), place: change }],
        locktime: minLocktime,
      });

      const { count, keyIndexes } = fewestSigners(path.groups);
      let judged = await review(unsigned, { pathIndex });
      const request = approve(judged);
      for (const keyIndex of keyIndexes) {
        const signatures = await softwareSigner('test', masterFor(wallet.keys[keyIndex])).sign(request);
        judged = await review(judged.psbt, { pathIndex, returned: [{ kind: 'signatures', signatures }] });
      }
      expect(judged.final, where).toBeTruthy();
      const hex = toHex(serializeTransaction(judged.final));
      // What Knots will not relay is judged by consensus alone, in a block that is checked and thrown away.
      if (isRestricted(wallet)) await node.rpc('generateblock', 'raw(51)', [hex], false);
      else expect((await node.rpc('testmempoolaccept', [hex]))[0]['reject-reason'], where).toBeUndefined();

      const fromRaw = await review(unsigned, { pathIndex, returned: [{ kind: 'transaction', tx: judged.final }] });
      expect((await review(fromRaw.psbt, { pathIndex })).final, where).toBeTruthy();

      const output = wallet.outputAt(PLACES[0]);
      for (let set = 0; set < 2 ** wallet.keys.length; set++) {
        const signs = ({ keyIndex }) => ((set >> keyIndex) & 1 ? new Uint8Array(64) : undefined);
        const people = set.toString(2).replaceAll('0', '').length;
        if (people < count) expect(wallet.satisfy(output, pathIndex, signs), where).toBeNull();
      }
    }
  }
});
