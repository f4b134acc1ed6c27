import type { paymentMethods, Review } from '../../../shared/api/payments';
import { must } from '../../../shared/errors';
import { listFields } from '../../bitcoin/psbt/listing';
import type { Writer } from '../../store/records';
import type { App, Handlers } from '../context';
import { setLabel } from '../labels/store';
import { broadcastPayment } from './broadcast';
import { combineHandler } from './combine-handler';
import { removePayment } from './delete';
import { exportPayment } from './export';
import { afterAskingNode, openPayment, showPayment, showPayments } from './open';
import { amendPayment, findPayment, PAYMENTS, type PaymentRecord } from './records';
import { restartSigning } from './restart';
import { addSignatures, signWithStoredKeys } from './sign';
import { importPayment } from './store';
import { warningKey } from './view';

async function amend(
  app: App,
  id: string,
  change: (review: Review, record: PaymentRecord, writer: Writer) => Promise<Partial<PaymentRecord>>,
): Promise<Review> {
  await afterAskingNode(app, () =>
    app.store.write(async (writer) => {
      const { review } = await openPayment(app, writer, id);
      const record = await findPayment(writer, id);
      await writer.put(PAYMENTS, record.walletId, id, { ...record, ...(await change(review, record, writer)) });
    }),
  );
  app.emit({ type: 'changed', topic: 'payments' });
  return showPayment(app, id);
}

export const paymentHandlers: Handlers<typeof paymentMethods> = {
  'payment.list': (app, { wallet, unpaid }) => showPayments(app, wallet, unpaid),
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
  'payment.sign': (app, { id, key, withKeys, nonceOnly }) => signWithStoredKeys(app, id, [key, ...withKeys], nonceOnly),
  'payment.restart': (app, { id }) => restartSigning(app, id),
  'payment.export': (app, { id, format, compact, device }) => exportPayment(app, id, format, compact, device),
  'payment.broadcast': (app, { id }) => broadcastPayment(app, id),
  'payment.setLabel': (app, { id, label }) =>
    amend(app, id, async ({ walletId, timeline }, _record, writer) => {
      // A label belongs to the intent, whichever version confirms.
      const { pays } = must(timeline.find((entry) => entry.id === id));
      for (const entry of timeline.filter((each) => each.pays === pays)) {
        if (entry.id !== null) await amendPayment(writer, { walletId, id: entry.id }, { label });
        if (entry.state === 'waiting' || entry.state === 'confirmed')
          await setLabel(writer, walletId, 'tx', entry.txid, label);
      }
      return { label };
    }),
  'payment.delete': (app, { id }) => removePayment(app, id),
  'payment.combine': combineHandler,
};
