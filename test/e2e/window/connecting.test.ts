import { X509Certificate } from 'node:crypto';
import { expect, it, onTestFinished } from 'vitest';
import { freePort } from '../../../main/chain/bitcoind/process';
import { newTreasury } from '../../regtest/chain/treasury';
import { selfSigned } from '../../regtest/node/servers';
import { startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { startElectrum } from '../../support/electrum-server';
import { PASSWORD, sitDown } from './person';
import { seesBalance } from './steps';

it('connects to a server by its certificate, searches deeper, and then runs a node', async () => {
  const node = await startBitcoind();
  const identity = selfSigned();
  const server = await startElectrum(node, { tls: identity });
  onTestFinished(() => Promise.all([server.close(), node.close()]));
  const treasury = await newTreasury(node);
  await node.fundMany([
    [await treasury.receive(0), 1_000_000],
    [await treasury.receive(500), 200_000],
  ]);
  await node.mine();
  // A port of its own, where nothing listens, stands for the usual one.
  const setUp = await startApp();
  await setUp.call('node.save', { settings: { port: await freePort() } });
  await setUp.close();

  const you = await sitDown('browser', { home: setUp.home, env: { BITCOIN_NETWORK: 'regtest' } });
  onTestFinished(() => you.close());
  await you.type('Password', PASSWORD);
  await you.press('Unlock');
  await you.sees('not connected to Bitcoin yet');
  await you.look('connect question');
  await you.press('Choose how to connect');
  await you.sees('I run Bitcoin Core');
  await you.look('connect core');
  await you.pick(/^Use an Electrum server/);
  await you.type('Server address', server.url);
  await you.sees('It can still');
  expect(server.connections).toBe(0);
  await you.press('Test');
  await you.sees(new X509Certificate(identity.cert).fingerprint256.replace(/(..):(..):?/g, '$1$2 ').trim());
  await you.look('connect certificate');
  await you.press('Trust this certificate');
  await you.sees('These settings work');
  await you.press('Save');
  await you.sees('Server connected');
  expect(await you.page.getByText('not connected to Bitcoin yet').count()).toBe(0);

  const command = await startApp({ home: setUp.home });
  await treasury.importInto(command);
  await command.close();
  await you.page.reload();
  await seesBalance(you, '0.01000000 BTC');
  await you.go(/^Wallet settings|^Settings/);
  await you.press('Search deeper');
  await you.look('search deeper');
  await you.press('Search');
  await seesBalance(you, '0.01200000 BTC');

  await you.go(/^Server connected/);
  await you.sees('TestServer');
  await you.look('node server');
  await you.pick(/^Run a node for me/);
  await you.press('Start the node');
  await you.reaches('Node connected');
  await you.look('node own');
  await you.press('Stop the node');
  await you.reaches('Node not connected');
  expect(you.faults).toEqual([]);
});
