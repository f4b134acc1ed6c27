import { z } from 'zod';
import type { PolicyShape } from '../devices';
import type { Finding } from '../findings';
import { type AccountKey, SCRIPT_TYPES, type ScriptType, type SpendPath } from '../policy';
import type { Receipt } from './coins';
import { content, type Done, labelText, method, nameText, page, walletRef } from './define';
import type { Dispute } from './disputes';

export interface Cosigner extends AccountKey {
  keyIndex: number;
  name: string;
  /** An id from shared/devices.ts, which decides the formats and instructions offered. */
  device: string;
  /** The software key in this store that can sign for it. */
  softwareKey: string | null;
  /** When the first address was compared on this cosigner's device, in milliseconds since 1970. */
  confirmedAt: number | null;
  /** When it last signed a health check or a payment. */
  checkedAt: number | null;
  checkDue: boolean;
}

export interface PathView extends SpendPath {
  /** How many signatures it takes in all. */
  threshold: number;
  fingerprints: string[];
  /** Such as "Any 2 of Home, Bank and Office". */
  who: string;
  /** Such as "At any time" or "Once a coin has not moved for about 1 year (52,560 blocks)". */
  when: string;
}

/** What can be said of a wallet before it is stored. */
export interface WalletPreview {
  descriptor: string;
  /** The short id that cosigners compare. */
  shortId: string;
  scriptType: ScriptType;
  /** Null unless a plain m-of-n. */
  threshold: number | null;
  /** Such as "2 of 3". */
  summary: string;
  /** Without an unspendable taproot key. */
  cosigners: Cosigner[];
  /** True for taproot with an unspendable internal key. */
  noKeyPath: boolean;
  /** What decides which devices can hold one of its keys. */
  shape: PolicyShape;
  paths: PathView[];
  firstAddress: string;
  findings: Finding[];
}

export interface WalletView extends WalletPreview {
  id: string;
  name: string;
  createdAt: number;
  /** When the user said that the descriptor is saved elsewhere. */
  descriptorSavedAt: number | null;
  /** When the user said that the recovery kit is printed. */
  kitPrintedAt: number | null;
  /** Set once one of its keys was replaced. `walletId` is null if the newer wallet has been deleted. */
  replaced: { keyIndex: number; at: number; walletId: string | null } | null;
  /** Those that have not been cleared. */
  disputes: Dispute[];
}

/** What a wallet file held beside its descriptor. */
export interface ImportReport {
  format: string;
  /** How many were taken. */
  labels: number;
  /** When the file says that the wallet began, such as "block 840,000". */
  start: string | null;
  taken: string[];
  left: string[];
}

export interface AddressView {
  address: string;
  index: number;
  label: string;
  used: boolean;
  timesPaid: number;
  balanceSats: number;
}

export interface ListedAddress extends AddressView {
  receipt: Receipt;
}

const index = z.number().int().min(0);
const threshold = z.number().int();
const device = z.string().max(40);

const origin = z.strictObject({ fingerprint: z.string().max(20), path: z.string().max(200) });
/** `key` is a cosigner's, for a backup that is encrypted to one. */
const walletFile = { content, key: content.optional() };

const cosignerInput = z.strictObject({
  name: nameText.optional(),
  device: device.optional(),
  /** A key in any format that we read, pasted or as a file. */
  key: z.union([z.string().max(100_000), content]),
});

/** The first stage is open at any time; each later one opens once a coin is `delayBlocks` old. */
const stage = z.strictObject({ threshold, cosigners: z.array(index).max(100), delayBlocks: index.default(0) });

const design = {
  scriptType: z.enum(SCRIPT_TYPES).default('p2wsh'),
  cosigners: z.array(cosignerInput).max(100),
  policy: z.discriminatedUnion('template', [
    z.strictObject({ template: z.literal('multisig'), threshold }),
    /** Taproot only. The `usual` cosigners, by index, sign together as one key; any `threshold` sign by a script. */
    z.strictObject({ template: z.literal('musig'), threshold, usual: z.array(index).max(100) }),
    /** Inheritance gives later stages to other cosigners; decay gives them to the same ones, at a lower threshold. */
    z.strictObject({ template: z.literal('stages'), stages: z.array(stage).min(2).max(10) }),
  ]),
};

export const walletMethods = {
  'wallet.list': method<{ wallets: WalletView[] }>()({}),
  /** Enough for the window's first screen, however many wallets there are: the oldest, and the names of the rest. */
  'wallet.first': method<{ first: WalletView | null; others: Pick<WalletView, 'id' | 'name'>[] }>()({}),
  'wallet.get': method<WalletView>()({ wallet: walletRef }),
  /** Reads one cosigner's key during set-up, against the chosen script type and this network. */
  'wallet.readKey': method<AccountKey & { findings: Finding[] }>()({
    key: cosignerInput.shape.key,
    scriptType: design.scriptType,
    /** For a bare xpub. */
    origin: origin.optional(),
  }),
  'wallet.preview': method<WalletPreview>()(design),
  'wallet.create': method<WalletView>()({ name: nameText, ...design }),
  'wallet.previewImport': method<WalletPreview & ImportReport & { suggestedName: string | null }>()(walletFile),
  /** `since` is a height, an ISO date, or `file` for the file's own start; with none, the whole chain is scanned by the next sync. */
  'wallet.import': method<WalletView & ImportReport>()({
    name: nameText,
    ...walletFile,
    since: z.string().max(40).optional(),
  }),
  'wallet.update': method<WalletView>()({
    wallet: walletRef,
    name: nameText.optional(),
    descriptorSaved: z.literal(true).optional(),
    kitPrinted: z.literal(true).optional(),
  }),
  /** A new wallet of the same policy, with one cosigner changed. `old` is a key index, or a fingerprint. */
  'wallet.replaceKey': method<WalletView>()({
    wallet: walletRef,
    old: z.union([index, z.string().max(20)]),
    cosigner: cosignerInput,
    name: nameText,
  }),
  /** `origin` repairs a missing or wrong fingerprint and path; the addresses stay the same. */
  'wallet.updateCosigner': method<WalletView>()({
    wallet: walletRef,
    keyIndex: index,
    name: nameText.optional(),
    device: device.optional(),
    /** False says that its device showed another first address, which raises a dispute. */
    confirmed: z.boolean().optional(),
    origin: origin.optional(),
  }),
  'wallet.delete': method<Done>()({ wallet: walletRef }),
  /** Hands out a fresh address each time. */
  'wallet.receive': method<AddressView & { findings: Finding[] }>()({ wallet: walletRef, label: labelText.optional() }),
  /** The receiving addresses handed out or used, newest first. */
  'wallet.addresses': method<{ addresses: ListedAddress[]; total: number; findings: Finding[] }>()({
    wallet: walletRef,
    search: z.string().max(200).optional(),
    ...page,
  }),
};
