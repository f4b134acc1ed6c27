import { z } from 'zod';
import type { Unit } from '../amounts';
import type { Finding } from '../findings';
import type { AccountKey } from '../policy';
import type { QrProtocol } from '../qr/protocols';
import { historyFilter } from './chain';
import { content, method, type OutFile, WHILE_LOCKED, walletRef } from './define';

export const WALLET_FORMATS = [
  'descriptor',
  'bsms',
  'coldcard',
  'specter',
  'caravan',
  'electrum',
  'core',
  'bip388',
] as const;
export type WalletFormat = (typeof WALLET_FORMATS)[number];

export type Inspection =
  | {
      kind: 'wallet';
      format: string;
      descriptor: string;
      threshold: number | null;
      receive: string[];
      change: string[];
      findings: Finding[];
    }
  | ({ kind: 'key' } & AccountKey)
  | {
      kind: 'psbt';
      txid: string;
      psbt: string;
      inputs: { outpoint: string; sats: number | null }[];
      outputs: { address: string | null; sats: number }[];
      feeSats: number | null;
    }
  | { kind: 'transaction'; txid: string; hex: string }
  | {
      kind: 'uri';
      address: string;
      amountSats: number | null;
      label: string | null;
      message: string | null;
      /** `expiresAt` is in seconds since 1970. */
      payjoin: { version: 1 | 2; endpoint: string; expiresAt: number | null } | null;
    };

/** Where the one Import action takes a file. */
export type Route =
  | { to: 'wallet' | 'key' | 'labels' | 'recipients' }
  | { to: 'send'; text: string }
  /** Signatures for a payment or a proof that we hold. */
  | { to: 'payment' | 'proof'; walletId: string; id: string }
  /** A PSBT made elsewhere, and the wallets whose coins it spends. */
  | { to: 'new-payment'; walletIds: string[] };

export interface RecipientRow {
  line: number;
  address: string;
  sats: number;
  label: string;
}

export interface RecipientList {
  rows: RecipientRow[];
  problems: { line: number; code: string; message: string }[];
  /** To be shown beside the preview, such as which code page was assumed. */
  notes: string[];
}

const unit = z.enum(['btc', 'sat']);
/** A column's number from 1, its letter, or its heading. */
const columnRef = z.union([z.number().int().min(1), z.string().max(200)]);
export type ColumnRef = z.infer<typeof columnRef>;

/** What a person settles, or changes, about a table. */
const tableChoices = z.object({
  sheet: z.string().max(200).optional(),
  addressColumn: columnRef.optional(),
  amountColumn: columnRef.optional(),
  /** Null for no labels. */
  labelColumn: columnRef.nullable().optional(),
  /** In place of the BTC or sats of the heading. It does not make another currency readable. */
  overrideUnit: unit.optional(),
});
export type TableChoices = z.infer<typeof tableChoices>;

/** The top of a table, and what was made of it. Columns count from 1, and are null while they are open. */
export interface TableView {
  /** A workbook's sheets that hold addresses. */
  sheets: string[];
  sheet: string | null;
  /** One for each column; empty where it has none. */
  headings: string[];
  rows: { line: number; cells: string[] }[];
  rowCount: number;
  addressColumn: number | null;
  amountColumn: number | null;
  labelColumn: number | null;
  /** The one that the amounts' heading names. */
  unit: Unit | null;
  /** What must be chosen before the rows can be read. */
  question: string | null;
}

export interface ExportOptions {
  formats: { format: WalletFormat; title: string; refusal: string | null }[];
  devices: { device: string; refusal: string | null }[];
}

export interface Enrolment {
  file: OutFile;
  qr: { protocol: QrProtocol; bytes: Uint8Array } | null;
}

export const fileMethods = {
  /** `key` is a cosigner's, for a backup that is encrypted to one. */
  'file.inspect': method<Inspection>()(
    { content, key: content.optional(), count: z.number().int().min(0).max(1_000_000).default(2) },
    WHILE_LOCKED,
  ),
  'file.route': method<Route>()({ content }),
  'file.exportWallet': method<OutFile>()({ wallet: walletRef, format: z.enum(WALLET_FORMATS) }),
  /** Which formats and devices can take this wallet, with the reason where one cannot. */
  'file.exportOptions': method<ExportOptions>()({ wallet: walletRef }),
  /** What the device wants for enrolling the wallet: a file, and the frames of a QR code if it has a camera. */
  'file.enrolment': method<Enrolment>()({
    wallet: walletRef,
    device: z.string().max(40),
  }),
  /** Every bad row is named; a caller imports nothing unless `problems` is empty. `unit` answers a file that names none. */
  'file.readRecipients': method<RecipientList>()({
    content,
    unit: unit.optional(),
    ...tableChoices.shape,
  }),
  'file.viewTable': method<TableView>()({ content, ...tableChoices.shape }),
  /** Oldest first, unless the filter names an order. */
  'file.historyCsv': method<OutFile>()({ wallet: walletRef, ...historyFilter.shape }),
  /** When the wallet's locks open, as an iCalendar file with no amount or address in it. */
  'file.lockCalendar': method<OutFile>()({ wallet: walletRef }),
  /** A self-contained HTML page to print, with no secret and no script in it. */
  'file.recoveryKit': method<OutFile>()({ wallet: walletRef }),
};
