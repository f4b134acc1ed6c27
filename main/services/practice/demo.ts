import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatBtc } from '../../../shared/amounts';
import { must, throwIfCancelled } from '../../../shared/errors';
import type { App, Call, Callable } from '../context';
import { bitcoindFor, PRACTICE_KEYS } from './start';

const PAYMENT_SATS = 1_000_000;

/** Through the same calls that the window makes. */
async function tellStory(quorate: Callable, call: Call): Promise<{ txid: string; confirmations: number }> {
  function say(message: string): void {
    throwIfCancelled(call.signal);
    call.progress({ message });
  }
  const { walletId: wallet } = await quorate.call('practice.start', {}, call);
  const { address } = await quorate.call('practice.recipient', {});
  say(`Paying ${formatBtc(PAYMENT_SATS)} to ${address}`);
  const recipients = [{ to: address, sats: PAYMENT_SATS }];
  const { id } = await quorate.call('spend.create', { wallet, recipients, feeRateSatPerVb: 2 });
  for (const key of PRACTICE_KEYS.slice(0, 2)) {
    say(`Signing with the key "${key}"`);
    await quorate.call('payment.sign', { id, key });
  }
  say('Broadcasting, and mining a block');
  const { txid } = await quorate.call('payment.broadcast', { id });
  await quorate.call('practice.mine', { blocks: 1 });
  const { transactions } = await quorate.call('chain.history', { wallet });
  return {
    txid,
    confirmations: must(
      transactions.find((entry) => entry.txid === txid),
      'the payment in the history',
    ).confirmations,
  };
}

/** Runs a second Quorate in a temporary folder, so the user's own store is neither read nor written. */
export async function runDemo(app: App, call: Call): Promise<{ txid: string; confirmations: number }> {
  // Asking for the demo is asking for the node that it needs. Only this Quorate knows the user's proxy.
  await bitcoindFor(app, true, call);
  const home = await mkdtemp(join(tmpdir(), 'quorate-demo-'));
  const quorate = app.openAnother(home, 'regtest');
  try {
    return await tellStory(quorate, call);
  } finally {
    await quorate.close();
    await rm(home, { recursive: true, force: true, maxRetries: 3 });
  }
}
