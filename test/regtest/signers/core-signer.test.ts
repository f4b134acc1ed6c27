import { Transaction } from '@scure/btc-signer';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { keyExpression } from '../../../shared/policy';
import { startApp } from '../../support/app';
import { btc, startBitcoind } from '../../support/bitcoind';
import { cliUser } from '../../support/cli';
import { coreCosigner } from '../../support/core-cosigner';
import { tempFolder } from '../../support/folders';
import { descriptorOf, startReplay, transcript } from '../../support/ledger-replay';
import { signerArgument } from '../../support/signer-argument';

let app;
let node;
let core;
let user;
let key;
let cosigner;
let wallet;

beforeAll(async () => {
  const home = tempFolder();
  user = cliUser({ QUORATE_HOME: home });
  node = await startBitcoind({ args: [signerArgument({ QUORATE_HOME: home }, '--key laptop')] });
  app = await startApp({ home, env: node.env });
  key = await app.call('key.create', { name: 'laptop' });
  cosigner = await coreCosigner(node);
  const keys = [keyExpression(key), cosigner.key, (await coreCosigner(node)).key];
  const policy = { template: 'multisig', threshold: 2 };
  wallet = await app.call('wallet.create', { name: 'Vault', policy, cosigners: keys.map((each) => ({ key: each })) });
  await cosigner.join(wallet.descriptor);
  await node.rpc('createwallet', { wallet_name: 'core', disable_private_keys: true, external_signer: true });
  core = node.wallet('core');
  await node.fund(await core('getnewaddress', '', 'bech32'), 50_000_000);
  await node.mine();
});
afterAll(() => Promise.all([app?.close(), node?.close()]));

const fundedPsbt = async (from) =>
  (await from('walletcreatefundedpsbt', [], { [await node.newAddress()]: btc(10_000_000) }, 0, { fee_rate: 2 })).psbt;
const signtx = (psbt) =>
  user.run(['signer', '--key', 'laptop', '--stdin', '--fingerprint', key.fingerprint, '--chain', 'regtest'], {
    stdin: `signtx ${psbt}`,
  });

test('bitcoind lists the signer, though nothing names the network', async () => {
  const signers = [{ fingerprint: key.fingerprint, name: 'Quorate software key' }];
  expect(await node.rpc('enumeratesigners')).toEqual({ signers });
});

test('bitcoind takes the wallet from the signer, and has it display an address', async () => {
  const address = wallet.firstAddress;
  expect(await core('walletdisplayaddress', address)).toEqual({ address });
});

test('bitcoind gets a signature, which a cosigner completes', async () => {
  const { psbt, complete } = await core('walletprocesspsbt', await fundedPsbt(core));
  expect(complete).toBe(false);
  const { hex } = await node.rpc('finalizepsbt', await cosigner.sign(psbt));
  const txid = await node.rpc('sendrawtransaction', hex);
  await node.mine();
  expect((await core('gettransaction', txid)).confirmations).toBe(1);
  expect((await app.call('payment.list', { wallet: wallet.id })).payments).toEqual([]);
});

test('M6: a version 2 PSBT is answered with version 2', async () => {
  const options = { allowUnknownOutputs: true };
  const sent = Transaction.fromPSBT(Buffer.from(await fundedPsbt(core), 'base64'), options);
  const { json } = await signtx(Buffer.from(sent.toPSBT(2)).toString('base64'));
  const answer = Transaction.fromPSBT(Buffer.from(json.psbt, 'base64'), options);
  expect(answer.opts.PSBTVersion).toBe(2);
  expect(answer.unsignedTx).toEqual(sent.unsignedTx);
  expect(answer.getInput(0).partialSig).toHaveLength(1);
});

test('a payment of a wallet that is not in the store is refused', async () => {
  expect(await signtx(await fundedPsbt(node.miner))).toMatchObject({ status: 1, json: { code: 'foreign-payment' } });
});

test('a payment that review blocks is refused', async () => {
  const psbt = Buffer.from(await fundedPsbt(core), 'base64');
  const [{ witness_utxo: coin }] = (await node.rpc('decodepsbt', psbt.toString('base64'))).inputs;
  const amountAt = psbt.lastIndexOf(Buffer.from(coin.scriptPubKey.hex, 'hex')) - 9;
  psbt[amountAt] ^= 1;
  const { status, json } = await signtx(psbt.toString('base64'));
  expect([status, json.code, json.psbt]).toEqual([1, 'blocked', undefined]);
  expect(json.error).toContain('amount-mismatch');
});

test('with no key named it offers the Ledger alone, and only for a registered wallet', async () => {
  const device = await startReplay();
  const withLedger = await startApp({ env: device.env });
  const enumerate = async () => (await user.run(['signer', 'enumerate'], { env: device.env })).stdout;
  expect(JSON.parse(await enumerate())).toEqual([{ fingerprint: 'f5acc2fd', model: 'Ledger through Quorate' }]);

  await withLedger.call('wallet.import', { name: 'Vault wsh', content: descriptorOf('wsh-register') });
  const content = Buffer.from(transcript('wsh-sign').inputs.psbt);
  await expect(withLedger.call('core-signer.sign', { content })).rejects.toMatchObject({
    code: 'ledger-not-registered',
  });
  device.play('wsh-register', 'wsh-sign');
  await withLedger.call('ledger.register', { wallet: 'Vault wsh' });
  const { inputs } = await node.rpc('decodepsbt', (await withLedger.call('core-signer.sign', { content })).psbt);
  const [{ pubkey, signature }] = transcript('wsh-sign').result.output;
  expect(inputs[0].partial_signatures).toEqual({ [pubkey]: signature });

  // M7: the Ledger's prompt comes before its rejection, but Core would show only the first line.
  device.play('wsh-sign-rejected');
  const rejected = transcript('wsh-sign-rejected').inputs.psbt;
  const { stderr } = await user.run(['signer', '--chain', 'regtest', 'signtx', rejected], {
    env: { ...device.env, QUORATE_HOME: withLedger.home },
  });
  expect(stderr.split('\n')[0]).toContain('rejected on the Ledger');

  device.plugged = false;
  expect(await enumerate()).toBe('[]\n');
  await withLedger.close();
  device.close();
});
