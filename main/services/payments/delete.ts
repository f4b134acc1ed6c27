import type { Finding } from '../../../shared/findings';
import { isAlive } from '../../bitcoin/payment/outcome';
import type { Writer } from '../../store/records';
import type { App } from '../context';
import { loadWallet } from '../wallets/record';
import { type PaymentBook, readPaymentBook } from './book';
import { freeChange } from './change';
import { amendPayment, deletePayment, findPayment, noSuchPayment, type PaymentRecord } from './records';

function stillValid(id: string): Finding {
  const message = `It is fully signed, and anyone with a copy can still send it until one of its coins is spent another way. Deleting does not stop that: cancel it on the chain. Quorate remembers it as ${id}, and warns before the same is paid again.`;
  return { code: 'still-valid', severity: 'warn', message };
}

/** Only a draft that never left is really forgotten. Any other may yet confirm, or has, and must count against paying twice. */
export async function discard(writer: Writer, book: PaymentBook, record: PaymentRecord): Promise<Finding[]> {
  const { version } = book.find(record.id);
  if (version.id === null) throw noSuchPayment(record.id);
  if (record.blocked || !(record.left || version.complete || version.sent)) {
    await deletePayment(writer, record.walletId, record.id);
    if (!record.left) await freeChange(writer, await loadWallet(writer, record.walletId), book, version);
    return [];
  }
  await amendPayment(writer, record, { deleted: version.seenTxid ? 'seen' : 'unseen' });
  return isAlive(version) && (version.complete || version.sent) ? [stillValid(record.id)] : [];
}

export async function removePayment(app: App, id: string): Promise<{ findings: Finding[] }> {
  const findings = await app.store.write(async (writer) => {
    const record = await findPayment(writer, id);
    return discard(writer, await readPaymentBook(app, writer, record.walletId), record);
  });
  app.emit({ type: 'changed', topic: 'payments' });
  return { findings };
}
