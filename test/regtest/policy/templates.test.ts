import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { codeOf, startApp } from '../../support/app';
import { startBitcoind, toSats } from '../../support/bitcoind';
import { coreAddresses, coreCosigner } from '../../support/core-cosigner';

const FEE_RATE = 7;
const stage = (threshold, cosigners, delayBlocks = 0) => ({ threshold, cosigners, delayBlocks });
const STAGES = {
  inheritance: [stage(2, [0, 1, 2]), stage(1, [3], 6)],
  'inheritance from one owner': [stage(1, [0]), stage(2, [1, 2, 3], 6)],
  decay: [stage(3, [0, 1, 2]), stage(2, [0, 1, 2], 6), stage(1, [0, 1, 2, 3], 10)],
};

let node;
let quorate;
let cosigners;

beforeAll(async () => {
  node = await startBitcoind({ args: ['-keypool=10'] });
  quorate = await startApp({ env: node.env });
  cosigners = await Promise.all([0, 1, 2, 3].map(() => coreCosigner(node)));
});
afterAll(async () => {
  await quorate?.close();
  await node?.close();
});

const call = (method, input) => quorate.call(method, input);

async function mine(wallet, blocks) {
  await node.mine(blocks);
  await call('chain.sync', { wallet: wallet.id });
}

/** Has the cosigners join, and gives the wallet two coins for each path, all in one block. */
async function prepare(wallet) {
  for (const cosigner of cosigners)
    if (wallet.descriptor.includes(cosigner.xpub)) await cosigner.join(wallet.descriptor);
  const addresses = [];
  while (addresses.length < 2 * wallet.paths.length)
    addresses.push((await call('wallet.receive', { wallet: wallet.id })).address);
  expect(addresses).toEqual((await coreAddresses(node, wallet.descriptor, addresses.length)).receive);
  const txid = await node.fundMany(addresses.map((address) => [address, 1_000_000]));
  await mine(wallet, 1);
  const outpoints = (await node.miner('gettransaction', txid)).details.map(({ vout }) => `${txid}:${vout}`);
  return wallet.paths.map((_, at) => outpoints.slice(2 * at, 2 * at + 2));
}

async function draft(wallet, path, coins) {
  const recipients = [{ to: await node.newAddress(), sats: 1_500_000 }];
  return call('spend.create', {
    wallet: wallet.id,
    recipients,
    coins,
    pathIndex: path.index,
    feeRateSatPerVb: FEE_RATE,
  });
}

/** The path's last cosigners sign, each on a copy of the original. */
async function sign({ id, psbt }, path) {
  const signers = path.fingerprints.slice(-path.threshold);
  for (const [at, fingerprint] of signers.entries()) {
    const signed = await cosigners.find((one) => one.fingerprint === fingerprint).sign(psbt);
    const review = await call('payment.add', { id, content: Buffer.from(signed) });
    expect(review).toMatchObject({ pathIndex: path.index, complete: at === signers.length - 1 });
    expect(review.signedBy.toSorted()).toEqual(signers.slice(0, at + 1).toSorted());
  }
}

async function broadcast({ id }, slack) {
  const { txid } = await call('payment.broadcast', { id });
  const { fees, vsize } = await node.rpc('getmempoolentry', txid);
  expect(toSats(fees.base) / vsize).toBeGreaterThanOrEqual(FEE_RATE);
  expect(toSats(fees.base) / vsize).toBeLessThanOrEqual(FEE_RATE * slack);
}

async function spendEveryPath(wallet, slack = 1.05) {
  const coins = await prepare(wallet);
  const fundedAt = await node.rpc('getblockcount');
  for (const path of wallet.paths) {
    const opensAt = path.olderBlocks ? fundedAt + path.olderBlocks - 1 : path.afterHeight;
    if (opensAt) {
      await mine(wallet, opensAt - 1 - (await node.rpc('getblockcount')));
      await expect(draft(wallet, path, coins[path.index])).rejects.toMatchObject({
        code: 'path-not-open',
        message: expect.stringContaining('1 block'),
      });
      await mine(wallet, 1);
    }
    const payment = await draft(wallet, path, coins[path.index]);
    await sign(payment, path);
    if (opensAt) {
      // One block earlier, the node refuses the same signed payment.
      const tip = await node.rpc('getbestblockhash');
      await node.rpc('invalidateblock', tip);
      expect(await codeOf(call('payment.broadcast', { id: payment.id }))).toBe('not-final');
      await node.rpc('reconsiderblock', tip);
    }
    await broadcast(payment, slack);
    await mine(wallet, 1);
    expect((await call('payment.show', { id: payment.id })).status).toBe('confirmed');
  }
}

function create(name, scriptType, policy, count = 4) {
  return call('wallet.create', {
    name,
    scriptType,
    policy,
    cosigners: cosigners.slice(0, count).map(({ key }) => ({ key })),
  });
}

describe('with Core wallets as cosigners, every path spends once it opens, at the fee rate asked for', () => {
  it.each(['p2wsh', 'p2sh-p2wsh', 'p2sh', 'p2tr'])('in a %s 2-of-3', async (scriptType) => {
    await spendEveryPath(await create(scriptType, scriptType, { template: 'multisig', threshold: 2 }, 3), 1.04);
  });

  const designs = Object.keys(STAGES).flatMap((name) => ['p2wsh', 'p2tr'].map((scriptType) => [name, scriptType]));
  it.each([...designs, ['inheritance', 'p2sh-p2wsh']])('for %s in %s', async (name, scriptType) => {
    const wallet = await create(`${name} ${scriptType}`, scriptType, { template: 'stages', stages: STAGES[name] });
    expect(wallet.paths).toHaveLength(STAGES[name].length);
    await spendEveryPath(wallet);
  });

  it('in an imported policy with thresh() and after()', async () => {
    const [a, b, c] = cosigners.map(({ key }) => `${key}/<0;1>/*`);
    const height = (await node.rpc('getblockcount')) + 8;
    const content = Buffer.from(`wsh(thresh(3,pk(${a}),s:pk(${b}),a:pkh(${c}),sln:after(${height})))`);
    await spendEveryPath(await call('wallet.import', { name: 'imported', content }));
  });
});
