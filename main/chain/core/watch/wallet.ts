import { withChecksum } from '../../../bitcoin/descriptor/checksum';
import { sha256, toHex } from '../../../bitcoin/hash';
import type { Wallet } from '../../../bitcoin/wallet';
import type { Task } from '../../task';
import type { Connection } from '../connection';
import { isRefusal, RPC } from '../errors';
import { loadedWallets, loadOrCreate } from '../wallets';

const MAX_GENERATIONS = 100;

/** The node needs no key origins. Without them it learns less, and a repaired one changes nothing for it. */
export function withoutOrigins(descriptor: string): string {
  return withChecksum(descriptor.replace(/\[[^\]]*\]|#.*/g, ''));
}

/** From the scripts alone, so that a restored backup finds the wallet already scanned. */
function baseName(wallet: Wallet): string {
  return `quorate-${toHex(sha256(Buffer.from(withoutOrigins(wallet.descriptor)))).slice(0, 16)}`;
}

async function loadedName(node: Connection, wallet: Wallet): Promise<string | undefined> {
  const base = baseName(wallet);
  return (await loadedWallets(node)).find((name) => name.startsWith(base));
}

/** The node's watch-only wallet for ours, loaded or made again if need be. A new one is empty until it is scanned. */
export async function openWatchWallet(node: Connection, wallet: Wallet, task: Task): Promise<Connection> {
  const loaded = await loadedName(node, wallet);
  if (loaded) return node.with({ wallet: loaded });
  for (let generation = 1; ; generation++) {
    const name = generation === 1 ? baseName(wallet) : `${baseName(wallet)}-${generation}`;
    try {
      await loadOrCreate(node, name, 'watch-only', task);
      return node.with({ wallet: name });
    } catch (error) {
      // One that fell behind the prune height, or is damaged, never loads again, and no call deletes a wallet.
      const lost = isRefusal(error, RPC.wallet) && /prune|corrupt|malformed/i.test(error.reason);
      if (!lost || generation === MAX_GENERATIONS) throw error;
    }
  }
}

/** Its file stays in the node's folder. */
export async function unloadWatchWallet(node: Connection, wallet: Wallet): Promise<void> {
  const name = await loadedName(node, wallet);
  if (name) await node.batch([['unloadwallet', name, false]]);
}
