/** A second Quorate, behind a relay on this computer, that plays a cosigner who signs whatever is shared. */
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { must } from '../../../shared/errors';
import { textBytes } from '../../../shared/text';
import { approve } from '../../bitcoin/review/approve';
import { cookieIn } from '../../chain/bitcoind/process';
import { pause } from '../../chain/task';
import { startLoopbackRelay } from '../../remote/nostr/loopback-relay';
import type { App, Callable, Resource } from '../context';
import { practiceChain, practiceFolder, practiceNode } from '../node/practice-node';
import { readReply } from '../payments/content';
import { openPayment } from '../payments/open';
import { listPayments } from '../payments/records';
import { storedSigner } from '../payments/sign';
import { invite } from '../remote/pairing';
import { forgetLink, listLinks, randomId } from '../remote/records';
import { practiceRelay } from '../remote/settings';
import { openWallet } from '../wallets/record';
import { checkPractice } from './faucet';
import { PRACTICE_KEYS } from './start';

const KEY = PRACTICE_KEYS[2];
const WALLET = 'Practice wallet';
const TURN_MS = 2_000;

const running: Resource<{ stop?: () => Promise<void> }> = {
  lifetime: 'unlocked',
  open: () => ({}),
  close: ({ stop }) => stop?.(),
};

/** The practice store holds the key. The signature is not kept there: it comes back by way of the relay. */
async function signedPsbt(app: App, walletId: string, txid: string): Promise<string | null> {
  const records = await app.store.read((reader) => listPayments(reader, walletId));
  const record = records.find((each) => each.txid === txid && !each.deleted && !each.blocked);
  if (!record) return null;
  const { judgement } = await app.store.read((reader) => openPayment(app, reader, record.id));
  const returned = readReply(await (await storedSigner(app, [KEY])).sign(approve(judgement)));
  return (await app.store.read((reader) => openPayment(app, reader, record.id, [returned]))).body.psbt;
}

async function play(app: App, other: Callable, walletId: string, signal: AbortSignal): Promise<void> {
  const answered = new Set<string>();
  while (!signal.aborted) {
    try {
      const { peers } = await other.call('remote.sync', {}, { signal });
      const waiting = peers[0]?.walletId ? (await other.call('remote.inbox', { wallet: WALLET })).payments : [];
      for (const { id } of waiting.filter((each) => !answered.has(each.id))) {
        answered.add(id);
        const psbt = await signedPsbt(app, walletId, (await other.call('payment.show', { id })).txid);
        if (psbt) await other.call('payment.add', { id, content: textBytes(psbt) });
      }
    } catch (error) {
      if (!signal.aborted) app.log.note('the pretend cosigner failed', error);
    }
    await Promise.allSettled([pause(TURN_MS, signal)]);
  }
}

/** It lasts until practice is left, so its pairings mean nothing the next time. */
export function forgetPretendCosigner(app: App): Promise<void> {
  if (app.use(running).stop) return Promise.resolve();
  return app.store.write(async (writer) => {
    for (const { id } of await listLinks(writer)) await forgetLink(writer, id);
  });
}

/** Gives the code that the pretend cosigner sees. It has accepted; the user has yet to. */
export async function startPretendCosigner(app: App, walletRef: string): Promise<string> {
  checkPractice(app);
  const walletId = (await openWallet(app, walletRef)).record.id;
  const slot = app.use(running);
  await slot.stop?.();
  slot.stop = undefined;
  await forgetPretendCosigner(app);

  const home = join(practiceFolder(app), 'cosigner');
  const clear = (): Promise<void> => rm(home, { recursive: true, force: true, maxRetries: 3 });
  await clear();
  const { port } = must(app.use(practiceNode).running, 'the practice chain');
  const other = app.openAnother(home, 'regtest', {
    BITCOIN_RPC_HOST: '127.0.0.1',
    BITCOIN_RPC_PORT: String(port),
    BITCOIN_RPC_COOKIE: cookieIn(practiceChain(app).folder, 'regtest'),
  });
  const relay = await startLoopbackRelay();
  const halt = new AbortController();
  let playing = Promise.resolve();
  slot.stop = async () => {
    halt.abort();
    await playing;
    await other.close();
    relay.close();
    await clear();
  };
  app.use(practiceRelay).url = relay.url;
  await other.call('session.create', { password: randomId(16) });
  await other.call('remote.configure', { name: KEY });
  const { invitation } = await invite(app, walletId);
  const { id, code } = await other.call('remote.join', { content: textBytes(invitation), name: WALLET });
  await other.call('remote.accept', { peer: id });
  playing = play(app, other, walletId, halt.signal);
  return must(code);
}
