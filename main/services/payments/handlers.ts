import type { paymentMethods, Review } from '../../../shared/api/payments';
import { listFields } from '../../bitcoin/psbt/listing';
import type { Writer } from '../../store/records';
import type { App, Handlers } from '../context';
import { setLabel } from '../labels/store';
import { broadcastPayment } from './broadcast';
import { combine } from './combine';
import { importPayment } from './create';
import { exportPayment } from './export';
import { openPayment, showPayment, showPayments } from './open';
import { deletePayment, findPayment, PAYMENTS, type PaymentRecord } from './records';
import { addSignatures, signPayment, storedSigner } from './sign';
import { warningKey } from './view';

async function amend(
  app: App,
  id: string,
  change: (review: Review, record: PaymentRecord, writer: Writer) => Promise<Partial<PaymentRecord>>,
): Promise<Review> {
  await app.store.write(async (writer) => {
    const { review } = await openPayment(app, writer, id);
    const record = await findPayment(writer, id);
    await writer.put(PAYMENTS, record.walletId, id, { ...record, ...(await change(review, record, writer)) });
  });
  app.emit({ type: 'changed', topic: 'payments' });
  return showPayment(app, id);
}

export const paymentHandlers: Handlers<typeof paymentMethods> = {
  'payment.list': async (app, { wallet }) => ({ payments: await showPayments(app, wallet) }),
  'payment.show': (app, { id }) => showPayment(app, id),
  'payment.fields': async (app, { id }) => {
    const { judgement } = await app.store.read((reader) => openPayment(app, reader, id));
    return { fields: listFields(judgement.psbt) };
  },
  'payment.import': async (app, { wallet, content }) => importPayment(app, wallet, content),
  'payment.add': (app, { id, content }) => addSignatures(app, id, content),
  // Only the warnings that it has now: one that turns up later must be read in its turn.
  'payment.acknowledge': (app, { id, codes }) =>
    amend(app, id, async ({ findings }, { acknowledged }) => {
      const read = findings.filter(({ severity, code }) => severity === 'warn' && codes.includes(code));
      return { acknowledged: [...new Set([...acknowledged, ...read.map(warningKey)])] };
    }),
  'payment.sign': async (app, { id, key }) => signPayment(app, id, await storedSigner(app, key)),
  'payment.export': (app, { id, format, compact }) => exportPayment(app, id, format, compact),
  'payment.broadcast': (app, { id }) => broadcastPayment(app, id),
  'payment.setLabel': (app, { id, label }) =>
    amend(app, id, async ({ status, finalTxid, walletId }, _record, writer) => {
      if (finalTxid && (status === 'broadcast' || status === 'confirmed'))
        await setLabel(writer, walletId, 'tx', finalTxid, label);
      return { label };
    }),
  'payment.delete': async (app, { id }) => {
    await app.store.write(async (writer) => deletePayment(writer, (await findPayment(writer, id)).walletId, id));
    app.emit({ type: 'changed', topic: 'payments' });
    return {};
  },
  'payment.combine': (app, files) => combine(files, app.namedNetwork),
};
