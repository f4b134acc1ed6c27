import { z } from 'zod';
import { btcText, formatBtc, SATS_PER_BTC } from '../../../shared/amounts';
import { QuorateError, throwIfCancelled } from '../../../shared/errors';
import type { Connection } from '../../chain/core/connection';
import { isRefusal } from '../../chain/core/errors';
import { btcAsSats, hash } from '../../chain/core/replies';
import { loadedWallets, loadOrCreate } from '../../chain/core/wallets';
import type { Task } from '../../chain/task';
import type { App } from '../context';
import { connectNode } from '../node/connection';
import { keepClock } from './chain';

/** The node's own wallet, which plays everybody else on the practice chain. */
const FAUCET = 'faucet';
const MATURITY_BLOCKS = 100;
const MINE_AT_ONCE = 500;
/** Rewards go to nobody, so that the faucet's wallet stays small however many blocks are mined. */
const NOBODY = 'raw(6a)';

export function checkPractice(app: App): void {
  if (!app.practice) throw new QuorateError('not-practice', 'This works only in practice. Start practice first.');
}

/** Every way to mine or to spend a node's own money passes here, so none can reach a real node. */
async function practiceNode(app: App): Promise<Connection> {
  checkPractice(app);
  return connectNode(app);
}

async function openFaucet(app: App): Promise<Connection> {
  const node = await practiceNode(app);
  if (!(await loadedWallets(node)).includes(FAUCET)) await loadOrCreate(node, FAUCET, 'with-keys', {});
  return node.with({ wallet: FAUCET });
}

export async function strangersAddress(app: App): Promise<string> {
  return (await openFaucet(app)).call('getnewaddress', ['', 'bech32'], z.string());
}

export async function mine(app: App, blocks: number, { signal, progress }: Task = {}): Promise<void> {
  for (let mined = 0; mined < blocks; mined += MINE_AT_ONCE) {
    throwIfCancelled(signal);
    if (blocks > MINE_AT_ONCE) progress?.({ message: 'Mining practice blocks', fraction: mined / blocks });
    const node = await practiceNode(app);
    await keepClock(app, node);
    await node.call('generatetodescriptor', [Math.min(MINE_AT_ONCE, blocks - mined), NOBODY], z.unknown(), {
      once: true,
    });
  }
}

export async function fillFaucet(app: App): Promise<void> {
  const faucet = await openFaucet(app);
  if ((await faucet.call('getbalance', [], btcAsSats)) >= SATS_PER_BTC) return;
  await faucet.call('generatetoaddress', [10, await strangersAddress(app)], z.unknown(), { once: true });
  await mine(app, MATURITY_BLOCKS);
}

export async function payFromFaucet(app: App, address: string, sats: number): Promise<string> {
  const faucet = await openFaucet(app);
  try {
    return await faucet.call('sendtoaddress', [address, btcText(sats)], hash, { once: true });
  } catch (error) {
    if (!isRefusal(error)) throw error;
    throw new QuorateError(
      'faucet-refused',
      `The faucet cannot pay ${formatBtc(sats)} (${error.reason}). Try another amount, or mine a block first.`,
    );
  }
}
