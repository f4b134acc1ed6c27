/** What we tell peers about payments. */
import { QuorateError } from '../../../shared/errors';
import { isAlive } from '../../bitcoin/payment/outcome';
import type { Reader } from '../../store/records';
import type { App } from '../context';
import { type Payment, type PaymentBook, readPaymentBook } from '../payments/book';
import { readPaymentBody, releasePayment } from '../payments/open';
import { findPayment, PAYMENTS, type PaymentRecord } from '../payments/records';
import type { MessageOf } from './messages';
import { listGroups, listLinks } from './records';
import { storedSettings } from './settings';
import { checkFits, currentLabel, fitsMessage, newShare, SHARES, type Share } from './shares';
import { stampAfter } from './stamps';

/** A payment that is over is offered for this long after it was shared, for peers who were away. */
const LINGER_MS = 30 * 86_400_000;
const MAX_OFFERED = 300;

/** Neither a deleted version nor a faulty one is passed on. */
function shownRecords({ versions }: Payment): PaymentRecord[] {
  return versions.flatMap(({ id, record }) => (id !== null && record && !record.blocked ? [record] : []));
}

async function release(app: App, id: string, note: string): Promise<void> {
  const { record, body } = await releasePayment(app, id);
  checkFits(body.psbt);
  await app.store.write(async (writer) => {
    const held = await writer.get(SHARES, record.walletId, record.txid);
    if (held) return;
    const { name: author } = await storedSettings(writer);
    const share = newShare({ linkId: null, author, note, label: { text: record.label, at: stampAfter() } });
    await writer.put(SHARES, record.walletId, record.txid, share);
  });
}

export async function sharePayment(app: App, id: string, note: string): Promise<void> {
  const hasPeers = await app.store.read(async (reader) => {
    const { walletId } = await findPayment(reader, id);
    const group = (await listGroups(reader)).find((each) => each.walletId === walletId);
    return (await listLinks(reader)).some((link) => link.groupId === group?.id && link.acceptedHere && !link.ended);
  });
  if (!hasPeers) throw new QuorateError('no-peers', 'This wallet has no accepted remote cosigner. Invite one first.');
  await release(app, id, note);
}

/** Shares the versions that were made here of shared payments, and stamps labels that were changed here. */
export async function followPayments(app: App, walletId: string): Promise<void> {
  const shares = await app.store.read((reader) => reader.list(SHARES, walletId));
  if (shares.size === 0) return;
  const book = await app.store.read((reader) => readPaymentBook(app, reader, walletId));
  for (const payment of book.payments) {
    if (!payment.versions.some(({ record }) => record && !record.blocked && shares.has(record.txid))) continue;
    for (const { id, txid, label } of shownRecords(payment)) {
      const share = shares.get(txid);
      if (share && share.label.text !== label) await restamp(app, walletId, id);
      if (share || !isAlive(book.find(id).version)) continue;
      await release(app, id, '').catch((error: unknown) => {
        // Unread warnings hold it back until they are read. The payment's page shows that it is not shared.
        if (!(error instanceof QuorateError) || error.code === 'locked') throw error;
        if (error.code !== 'unacknowledged') app.log.note('a version was not shared', error);
      });
    }
  }
}

function restamp(app: App, walletId: string, id: string): Promise<void> {
  return app.store.write(async (writer) => {
    const record = await writer.get(PAYMENTS, walletId, id);
    const share = record && (await writer.get(SHARES, walletId, record.txid));
    if (share) await writer.put(SHARES, walletId, record.txid, { ...share, label: currentLabel(share, record) });
  });
}

/** Null for a version that is not shared, or has outgrown a message. */
export async function paymentMessage(
  reader: Reader,
  book: PaymentBook,
  shares: ReadonlyMap<string, Share>,
  record: PaymentRecord,
): Promise<MessageOf<'payment'> | null> {
  const share = shares.get(record.txid);
  const { payment, version } = book.find(record.id);
  const siblings = shownRecords(payment).filter(({ txid, left }) => left && shares.has(txid));
  const at = siblings.findIndex(({ id }) => id === record.id);
  if (!share || at < 0) return null;
  const { psbt, outputLabels } = await readPaymentBody(reader, record);
  if (!fitsMessage(psbt)) return null;
  const { label, note, author, declines } = share;
  const remade = record.origin === 'bump' || record.origin === 'retry' ? record.origin : null;
  const after = siblings[at - 1]?.txid ?? null;
  return {
    type: 'payment',
    psbt,
    after,
    kind: version.pays ? remade : 'cancel',
    label,
    outputLabels,
    note,
    author,
    declines,
  };
}

export async function paymentMessages(app: App, reader: Reader, walletId: string): Promise<MessageOf<'payment'>[]> {
  const shares = await reader.list(SHARES, walletId);
  if (shares.size === 0) return [];
  const book = await readPaymentBook(app, reader, walletId);
  const isRecent = ({ txid }: PaymentRecord): boolean => (shares.get(txid)?.sharedAt ?? 0) > Date.now() - LINGER_MS;
  const records = book.payments
    .filter((payment) => payment.versions.some(isAlive) || shownRecords(payment).some(isRecent))
    .flatMap(shownRecords)
    .filter(({ txid }) => shares.has(txid));
  const messages: MessageOf<'payment'>[] = [];
  for (const record of records.slice(-MAX_OFFERED)) {
    const message = await paymentMessage(reader, book, shares, record);
    if (message) messages.push(message);
  }
  return messages;
}
