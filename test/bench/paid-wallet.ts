import { equal } from 'node:assert/strict';
import { join } from 'node:path';
import { readPsbt } from '../../main/services/payments/content';
import { newRecord } from '../../main/services/payments/new-record';
import { judgeVersion, savePayment } from '../../main/services/payments/open';
import { openReviewer } from '../../main/services/payments/reviewer';
import { Store } from '../../main/store/store';
import { PASSWORD } from '../support/app';
import { btc } from '../support/bitcoind';
import { receiveEach } from './chain';
import { copyOf, withServed } from './product';
import { cosignedWallet, firstSync, WALLET } from './stage';

const COIN_SATS = 100_000;
const SPARE_COINS = 20;

/** Reviews and stores each version as the product does, but in one transaction, which takes seconds and not an hour. */
async function storeVersions(home: string, payments: string[][]) {
  const store = await Store.open(join(home, 'regtest.sqlite'), PASSWORD);
  const opened = new Map();
  const use = (resource) => opened.set(resource, opened.get(resource) ?? resource.open(app)).get(resource);
  const app = { store, network: 'regtest', use };
  await app.store.write(async (writer) => {
    const reviewer = await openReviewer(app, writer, WALLET);
    let createdAt = Date.now() - 2 * payments.length;
    for (const versions of payments) {
      let earlier;
      for (const base64 of versions) {
        const psbt = readPsbt(Buffer.from(base64));
        const links = { origin: earlier ? 'bump' : 'built', replaces: earlier?.id, paymentId: earlier?.paymentId };
        const record = { ...newRecord(reviewer.walletId, { psbt, ...links }, () => true), createdAt: createdAt++ };
        const body = { finalHex: null, outputLabels: {} };
        await savePayment(writer, await judgeVersion(reviewer, { record, body }, psbt));
        earlier = record;
      }
    }
  });
  await store.close();
}

/** A store with `count` payments. Each has a draft, and a version with a higher fee that Core signed and mined. */
export async function paidWallet(node, count: number) {
  const { descriptor, signers } = await cosignedWallet(node);
  const coins = await receiveEach(node, descriptor, new Array(count + SPARE_COINS).fill(COIN_SATS));
  const { home } = await firstSync(node.env, descriptor);

  const [payments, hexes] = [[], []];
  for (const coin of coins.slice(0, count)) {
    const payee = await node.newAddress();
    const bare = (feeSats) => node.rpc('createpsbt', [coin], [{ [payee]: btc(COIN_SATS - feeSats) }]);
    const draft = await signers[0].rpc('walletprocesspsbt', { psbt: await bare(200), sign: false, finalize: false });
    const signed = await signers[1].sign(await signers[0].sign(await bare(600)));
    payments.push([draft.psbt, signed]);
    hexes.push((await node.rpc('finalizepsbt', signed)).hex);
  }
  await storeVersions(home, payments);
  await node.rpc('generateblock', 'raw(6a)', hexes);
  const { confirmedSats: sats } = await withServed({ env: node.env, home }, (call) =>
    call('chain.sync', { wallet: WALLET }),
  );
  equal(sats, SPARE_COINS * COIN_SATS);
  return { count, sats, newHome: () => copyOf(home) };
}
