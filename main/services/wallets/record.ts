import { z } from 'zod';
import { QuorateError } from '../../../shared/errors';
import { NETWORKS } from '../../../shared/networks';
import { BRANCHES } from '../../../shared/policy';
import { plainText } from '../../../shared/text';
import { parseDescriptor } from '../../bitcoin/descriptor/wallet';
import { timeSlice } from '../../bitcoin/time-slice';
import type { Wallet } from '../../bitcoin/wallet';
import { collection, GLOBAL, type Reader, type Writer } from '../../store/records';
import type { App, Resource } from '../context';

/** A `Place`, as other records hold one. */
export const placeSchema = z.object({ branch: z.enum(BRANCHES), index: z.number() });

const cosignerRecord = z.object({
  keyIndex: z.number(),
  name: z.string(),
  device: z.string(),
  confirmedAt: z.number().nullable(),
  checkedAt: z.number().nullable(),
});
export type CosignerRecord = z.infer<typeof cosignerRecord>;

const birthday = z.union([z.object({ height: z.number() }), z.object({ time: z.number() })]);

const walletRecord = z.object({
  /** Random, so that nothing cached for a deleted wallet is taken for that of its next import. */
  id: z.string(),
  name: z.string(),
  descriptor: z.string(),
  /** The descriptor's `Wallet.id`, which finds copies without parsing every wallet. Format 1 had none. */
  shortId: z.string().optional(),
  network: z.enum(NETWORKS),
  createdAt: z.number(),
  descriptorSavedAt: z.number().nullable(),
  kitPrintedAt: z.number().optional(),
  /** The key that was replaced, and the wallet that has the new one. */
  replaced: z.object({ keyIndex: z.number(), at: z.number(), walletId: z.string() }).optional(),
  /** No coin is older. `time` is in seconds since 1970; null means the start of the chain. */
  birthday: birthday.nullable(),
  /** What the imported file gave as the wallet's start. No scan relies on it unless asked to. */
  statedBirthday: birthday.optional(),
  /** Without an unspendable taproot key. */
  cosigners: z.array(cosignerRecord),
});
export type WalletRecord = z.infer<typeof walletRecord>;
export type Birthday = WalletRecord['birthday'];

export const WALLETS = collection('wallet', walletRecord);

export interface StoredWallet {
  record: WalletRecord;
  wallet: Wallet;
}

/** By network and descriptor, so an entry cannot go stale. Whatever is derived from a wallet is cached on it. */
const parsed = new Map<string, Wallet>();

/** Using this empties the cache when the store locks. */
export const parsedWallets: Resource<Map<string, Wallet>> = {
  lifetime: 'unlocked',
  open: () => parsed,
  close: (cache) => cache.clear(),
};

function withWallet(record: WalletRecord): StoredWallet {
  const key = `${record.network} ${record.descriptor}`;
  const wallet = parsed.get(key) ?? parseDescriptor(record.descriptor, record.network);
  parsed.set(key, wallet);
  return { record, wallet };
}

/** Keyboards differ in how they compose an accent. */
export function sameName(first: string, second: string): boolean {
  return first.trim().normalize() === second.trim().normalize();
}

export function shortIdOf(record: WalletRecord): string {
  return record.shortId ?? withWallet(record).wallet.id;
}

/** Oldest first. */
export async function listWalletRecords(reader: Reader): Promise<WalletRecord[]> {
  return [...(await reader.list(WALLETS, GLOBAL)).values()].sort((a, b) => a.createdAt - b.createdAt);
}

/** Oldest first. */
export async function listWallets(reader: Reader): Promise<StoredWallet[]> {
  const records = await listWalletRecords(reader);
  const wallets: StoredWallet[] = [];
  const slice = timeSlice();
  for (const record of records) {
    wallets.push(withWallet(record));
    if (slice.due()) await slice.rest();
  }
  return wallets;
}

/** `ref` is an id or a name. */
export async function loadWallet(reader: Reader, ref: string): Promise<StoredWallet> {
  const record =
    (await reader.get(WALLETS, GLOBAL, ref)) ??
    [...(await reader.list(WALLETS, GLOBAL)).values()].find(({ name }) => sameName(name, ref));
  if (record) return withWallet(record);
  throw new QuorateError('no-such-wallet', `There is no wallet named "${plainText(ref)}" on this network.`);
}

export function openWallet(app: App, ref: string): Promise<StoredWallet> {
  app.use(parsedWallets);
  return app.store.read((reader) => loadWallet(reader, ref));
}

export async function saveWallet(writer: Writer, record: WalletRecord): Promise<StoredWallet> {
  const others = [...(await writer.list(WALLETS, GLOBAL)).values()].filter(({ id }) => id !== record.id);
  if (others.some(({ name }) => sameName(name, record.name))) {
    throw new QuorateError('name-taken', `A wallet is already named "${plainText(record.name)}". Choose another name.`);
  }
  const { wallet } = withWallet(record);
  const saved = { ...record, shortId: wallet.id };
  await writer.put(WALLETS, GLOBAL, record.id, saved);
  return { record: saved, wallet };
}

export function namesByKeyIndex(wallet: Wallet, cosigners: readonly CosignerRecord[]): string[] {
  return wallet.keys.map((_, index) => cosigners.find(({ keyIndex }) => keyIndex === index)?.name ?? 'No key path');
}

/** By key index. */
export function cosignerNames({ record, wallet }: StoredWallet): string[] {
  return namesByKeyIndex(wallet, record.cosigners);
}

export function cosignerName(stored: StoredWallet, keyIndex: number): string {
  return cosignerNames(stored)[keyIndex] ?? 'An unknown cosigner';
}

/** Records that a cosigner has just confirmed the first address, or has just signed. */
export async function markCosigner(
  writer: Writer,
  walletId: string,
  keyIndex: number,
  what: 'confirmedAt' | 'checkedAt',
): Promise<void> {
  const { record } = await loadWallet(writer, walletId);
  const cosigners = record.cosigners.map((one) => (one.keyIndex === keyIndex ? { ...one, [what]: Date.now() } : one));
  await writer.put(WALLETS, GLOBAL, record.id, { ...record, cosigners });
}
