import type { Outcome } from '../../../shared/api/payments';
import { must } from '../../../shared/errors';
import { groupIntoPayments } from '../../bitcoin/payment/grouping';
import type { ChainView } from '../../bitcoin/payment/lineage';
import { assess, type Fated } from '../../bitcoin/payment/outcome';
import { timeSlice } from '../../bitcoin/time-slice';
import type { Reader } from '../../store/records';
import type { App } from '../context';
import { chainViewOf, readWalletChain, type WalletChain } from './chain-view';
import { listPayments, outlineOf, PAYMENT_BODIES, type PaymentRecord } from './records';
import { type Entry, entryOf, outsideVersions, type PaymentVersion, seenTxidOf, versionOf } from './versions';

export type BookVersion = Fated<PaymentVersion>;

/** An intent, and all its versions, oldest first. */
export interface Payment {
  id: string;
  versions: BookVersion[];
  outcome: Outcome;
}

/** A wallet's payments against its chain, as of one transaction of the store. */
export interface PaymentBook extends WalletChain {
  view: ChainView;
  /** Newest first, deleted ones included. */
  records: PaymentRecord[];
  payments: Payment[];
  /** The txids of all records, signed or not. */
  recorded: ReadonlySet<string>;
  find(id: string): { payment: Payment; version: BookVersion };
  /** The book as it will be once this record, which must have its outline, is stored. */
  with(record: PaymentRecord): Promise<PaymentBook>;
}

function departedByInput({ departed }: WalletChain): Map<string, string[]> {
  const spenders = new Map<string, string[]>();
  for (const { txid, inputs } of departed.values()) {
    for (const input of inputs) if (!spenders.get(input)?.push(txid)) spenders.set(input, [txid]);
  }
  return spenders;
}

/** `records` have their outlines. */
async function bookOf(walletChain: WalletChain, records: PaymentRecord[]): Promise<PaymentBook> {
  const view = await chainViewOf(walletChain, records);
  const entries: Entry[] = [];
  const unsignedIds = new Map(records.map(({ txid, finalTxid }) => [finalTxid ?? txid, txid]));
  const slice = timeSlice();
  for (const record of records.toReversed()) {
    entries.push(
      entryOf(record, must(record.outline, 'an outline'), await seenTxidOf(walletChain, record, unsignedIds)),
    );
    if (slice.due()) await slice.rest();
  }
  const recorded = new Set(
    entries.flatMap(({ record, seenTxid }) => [record.txid, record.finalTxid ?? record.txid, seenTxid ?? record.txid]),
  );
  const around = { view, recorded, departedBy: departedByInput(walletChain) };
  const payments: Payment[] = [];
  const places = new Map<string, { payment: Payment; version: BookVersion }>();
  for (const [id, members] of groupIntoPayments(entries)) {
    const own = members.map((entry) => versionOf(entry, members, walletChain));
    const all = [...own, ...(await outsideVersions(own, walletChain, around))];
    const payment = {
      id,
      ...assess(
        all.sort((a, b) => a.createdAt - b.createdAt),
        view,
      ),
    };
    payments.push(payment);
    for (const version of payment.versions) if (version.record) places.set(version.record.id, { payment, version });
    if (slice.due()) await slice.rest();
  }

  const book: PaymentBook = {
    ...walletChain,
    view,
    records,
    payments,
    recorded,
    find: (id) => must(places.get(id), 'a stored payment'),
    async with(record) {
      const held = places.get(record.id)?.version.record;
      if (JSON.stringify(held) === JSON.stringify(record)) return book;
      return bookOf(walletChain, held ? records.map((each) => (each === held ? record : each)) : [record, ...records]);
    },
  };
  return book;
}

export async function readPaymentBook(app: App, reader: Reader, walletId: string): Promise<PaymentBook> {
  const stored = await listPayments(reader, walletId);
  const older = stored.filter(({ outline }) => !outline).map(({ id }) => id);
  const bodies = await reader.getMany(PAYMENT_BODIES, walletId, older);
  const records = stored.map((record) =>
    record.outline
      ? record
      : { ...record, outline: outlineOf(must(bodies.get(record.id), "a payment's body").summary) },
  );
  return bookOf(await readWalletChain(app, reader, walletId), records);
}

/** A version that may yet spend its coins, and that the chain state does not already show doing so. */
export interface Holder {
  id: string;
  payment: Payment;
  version: BookVersion;
}

export function holdersIn({ payments }: PaymentBook): Holder[] {
  return payments.flatMap((payment) =>
    payment.versions.flatMap((version) => {
      const { id, record, seenTxid, fate } = version;
      return id !== null && !record?.blocked && !seenTxid && fate.state !== 'ruled-out'
        ? [{ id, payment, version }]
        : [];
    }),
  );
}

/** Whether someone may hold enough signatures, or may get them without us. */
export function isCommitted({ sent, complete, outline }: BookVersion): boolean {
  return sent || complete || outline.signatures > 0;
}
