/** Where a shared payment stands, for people. */
import type { Delivery, Sharing } from '../../../shared/api/remote';
import { QuorateError } from '../../../shared/errors';
import { digestOf } from '../../remote/nostr/parts';
import type { Reader, Writer } from '../../store/records';
import type { App } from '../context';
import { type PaymentBook, readPaymentBook } from '../payments/book';
import { readPaymentBody } from '../payments/open';
import { findPayment, noSuchPayment, type PaymentRecord } from '../payments/records';
import { loadWallet } from '../wallets/record';
import { MAX_DECLINES } from './messages';
import { paymentMessage } from './offer-payments';
import { isPaired, listGroups, listLinks, type Post, readPost } from './records';
import { storedSettings } from './settings';
import { SHARES } from './shares';
import { stampAfter } from './stamps';

function deliveryOf({ theirReceipt, attempts }: Post, digest: string): { state: Delivery; refusal: string | null } {
  const held = theirReceipt?.held.find((each) => each.digest === digest);
  if (held) return { state: held.refusal ? 'refused' : 'received', refusal: held.refusal };
  return { state: attempts[digest]?.sent ? 'sent' : 'queued', refusal: null };
}

async function viewOf(reader: Reader, book: PaymentBook, record: PaymentRecord): Promise<Sharing> {
  const shares = await reader.list(SHARES, record.walletId);
  const share = shares.get(record.txid);
  const group = (await listGroups(reader)).find(({ walletId }) => walletId === record.walletId);
  const message = await paymentMessage(reader, book, shares, record);
  const deliveries: Sharing['deliveries'] = [];
  for (const link of await listLinks(reader)) {
    if (!share || record.blocked || link.groupId !== group?.id || !isPaired(link)) continue;
    const delivery = message
      ? deliveryOf(await readPost(reader, link.id), digestOf(JSON.stringify(message)))
      : ({ state: 'refused', refusal: 'too-large' } as const);
    deliveries.push({ peerId: link.id, name: link.name, ...delivery });
  }
  const declines = (share?.declines ?? []).flatMap(({ member, name, text }) =>
    text === null ? [] : [{ name, reason: text, ours: member === group?.member }],
  );
  const { signed, complete } = (await readPaymentBody(reader, record)).summary;
  const answered =
    declines.some(({ ours }) => ours) || signed.some((keyIndex) => !share?.signedThere.includes(keyIndex));
  return {
    id: record.id,
    shared: Boolean(share),
    from: share?.linkId ? share.author : null,
    note: share?.note ?? '',
    waitsForUs:
      Boolean(share?.linkId) && !answered && !complete && book.find(record.id).version.fate.state === 'possible',
    declines,
    deliveries,
  };
}

export function sharingOf(app: App, id: string): Promise<Sharing> {
  return app.store.read(async (reader) => {
    const record = await findPayment(reader, id);
    const book = await readPaymentBook(app, reader, record.walletId);
    if (book.find(id).version.id === null) throw noSuchPayment(id);
    return viewOf(reader, book, record);
  });
}

export function inboxOf(app: App, walletRef: string): Promise<(Sharing & { label: string })[]> {
  return app.store.read(async (reader) => {
    const walletId = (await loadWallet(reader, walletRef)).record.id;
    const shares = await reader.list(SHARES, walletId);
    if (shares.size === 0) return [];
    const book = await readPaymentBook(app, reader, walletId);
    const inbox: (Sharing & { label: string })[] = [];
    for (const record of book.records) {
      const { id, fate } = book.find(record.id).version;
      if (id === null || fate.state !== 'possible' || !shares.has(record.txid)) continue;
      inbox.push({ ...(await viewOf(reader, book, record)), label: record.label });
    }
    return inbox;
  });
}

/** It only tells the others. It takes back no signature, and frees no coin. */
export async function declinePayment(writer: Writer, id: string, reason: string | null): Promise<void> {
  const { walletId, txid } = await findPayment(writer, id);
  const share = await writer.get(SHARES, walletId, txid);
  const group = (await listGroups(writer)).find((each) => each.walletId === walletId);
  if (!share || !group) throw new QuorateError('not-shared', 'This payment is not shared, so there is nobody to tell.');
  const { member } = group;
  const at = stampAfter(share.declines.find((each) => each.member === member)?.at);
  const others = share.declines.filter((each) => each.member !== member).slice(0, MAX_DECLINES - 1);
  const declines = [...others, { member, name: (await storedSettings(writer)).name, text: reason, at }];
  await writer.put(SHARES, walletId, txid, {
    ...share,
    declines: declines.sort((a, b) => (a.member < b.member ? -1 : 1)),
  });
}
