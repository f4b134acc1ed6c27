import { hex } from '@scure/base';
import type { HDKey } from '@scure/bip32';
import { z } from 'zod';
import { QuorateError } from '../../../shared/errors';
import { NETWORKS } from '../../../shared/networks';
import { SCRIPT_TYPES } from '../../../shared/policy';
import { plainText } from '../../../shared/text';
import { accountKeyOf, masterOfSeed } from '../../bitcoin/keys/seed';
import { sameKey } from '../../bitcoin/keys/xpub';
import type { Wallet, WalletKey } from '../../bitcoin/wallet';
import { collection, GLOBAL, type Reader } from '../../store/records';

const keyRecord = z.object({
  name: z.string(),
  network: z.enum(NETWORKS),
  /** BIP-39's seed, in hex. The words and the passphrase are not kept, and cannot be found from it. */
  seed: z.string(),
  fingerprint: z.string(),
  /** Kept so that listing keys and wallets does no work with the secret. */
  accounts: z.record(z.enum(SCRIPT_TYPES), z.object({ path: z.string(), xpub: z.string() })),
  createdAt: z.number(),
});
export type KeyRecord = z.infer<typeof keyRecord>;

/** By `keyId`. */
export const SOFTWARE_KEYS = collection('software-key', keyRecord);

export function keyId(name: string): string {
  return name.trim().normalize();
}

/** Oldest first. */
export async function listKeys(reader: Reader): Promise<KeyRecord[]> {
  return [...(await reader.list(SOFTWARE_KEYS, GLOBAL)).values()].sort((a, b) => a.createdAt - b.createdAt);
}

export async function loadKey(reader: Reader, name: string): Promise<KeyRecord> {
  const record = await reader.get(SOFTWARE_KEYS, GLOBAL, keyId(name));
  if (record) return record;
  throw new QuorateError('no-such-key', `There is no software key named "${plainText(name)}" on this network.`);
}

const masterOf = ({ seed, network }: KeyRecord): HDKey => masterOfSeed(hex.decode(seed), network);

export async function softwareMaster(reader: Reader, name: string): Promise<HDKey> {
  return masterOf(await loadKey(reader, name));
}

/** An origin only says where to look, and may be missing: the key itself must be the wallet's. */
export function holdsKey(record: KeyRecord, key: WalletKey): boolean {
  if (Object.values(record.accounts).some(({ xpub }) => xpub === key.xpub)) return true;
  if (record.fingerprint !== key.fingerprint) return false;
  const account = Object.values(record.accounts).find(({ path }) => path === key.path);
  return sameKey((account ?? accountKeyOf(masterOf(record), key.path)).xpub, key.xpub);
}

/** By key index: the software key that can sign for it. */
export async function softwareKeyNames(reader: Reader, wallet: Wallet): Promise<(string | null)[]> {
  const records = await listKeys(reader);
  return wallet.keys.map((key) => records.find((record) => holdsKey(record, key))?.name ?? null);
}
