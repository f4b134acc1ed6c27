/** A device that shows another address may have found a swapped key, so the alarm is stored until it is explained. */
import { z } from 'zod';
import type { Dispute, disputeMethods } from '../../../shared/api/disputes';
import { QuorateError } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import type { Place } from '../../../shared/policy';
import { isoDay } from '../../../shared/words';
import { collection, type Reader, type Writer } from '../../store/records';
import type { App, Handlers } from '../context';
import { loadWallet, type StoredWallet, saveWallet, type WalletRecord } from './record';

const DISPUTES = collection(
  'address-disputes',
  z.array(
    z.object({
      keyIndex: z.number(),
      address: z.string(),
      index: z.number(),
      shown: z.string().nullable(),
      raisedAt: z.number(),
      cleared: z.object({ at: z.number(), explanation: z.string() }).nullable(),
    }),
  ),
);
const ALL = 'all';

async function disputesOf(reader: Reader, walletId: string): Promise<Dispute[]> {
  return (await reader.get(DISPUTES, walletId, ALL)) ?? [];
}

export async function openDisputes(reader: Reader, walletId: string): Promise<Dispute[]> {
  return (await disputesOf(reader, walletId)).filter(({ cleared }) => !cleared);
}

export function disputeFindings({ cosigners }: WalletRecord, disputes: readonly Dispute[]): Finding[] {
  return disputes.map(({ keyIndex, index, raisedAt }) => ({
    code: 'address-disputed',
    severity: 'warn',
    message:
      `Do not send money to this wallet. On ${isoDay(raisedAt)}, the device of ` +
      `${cosigners.find((cosigner) => cosigner.keyIndex === keyIndex)?.name} (cosigner ${keyIndex}) showed another ` +
      `address number ${index} than Quorate. A key may have been swapped. Find out why, then clear the dispute.`,
  }));
}

/** Changes one cosigner's disputes. Either way, what its device confirmed before no longer counts. */
async function change(
  app: App,
  ref: string,
  keyIndex: number,
  changed: (disputes: Dispute[], stored: StoredWallet) => Dispute[],
): Promise<{ disputes: Dispute[] }> {
  const disputes = await app.store.write(async (writer: Writer) => {
    const stored = await loadWallet(writer, ref);
    const { record } = stored;
    if (!record.cosigners.some((cosigner) => cosigner.keyIndex === keyIndex)) {
      throw new QuorateError('no-such-cosigner', `This wallet has no cosigner with key index ${keyIndex}.`);
    }
    const after = changed(await disputesOf(writer, record.id), stored);
    await writer.put(DISPUTES, record.id, ALL, after);
    const cosigners = record.cosigners.map((one) => (one.keyIndex === keyIndex ? { ...one, confirmedAt: null } : one));
    await saveWallet(writer, { ...record, cosigners });
    return after;
  });
  app.emit({ type: 'changed', topic: 'wallets' });
  return { disputes };
}

export function raiseDispute(
  app: App,
  ref: string,
  { keyIndex, place, shown = null }: { keyIndex: number; place: Place; shown?: string | null },
): Promise<{ disputes: Dispute[] }> {
  return change(app, ref, keyIndex, (disputes, { wallet }) => {
    const address = wallet.addressAt(place);
    if (disputes.some((one) => !one.cleared && one.keyIndex === keyIndex && one.address === address)) return disputes;
    return [...disputes, { keyIndex, address, index: place.index, shown, raisedAt: Date.now(), cleared: null }];
  });
}

export const disputeHandlers: Handlers<typeof disputeMethods> = {
  'dispute.list': (app, { wallet }) =>
    app.store.read(async (reader) => ({
      disputes: await disputesOf(reader, (await loadWallet(reader, wallet)).record.id),
    })),
  'dispute.raise': (app, { wallet, keyIndex, index }) =>
    raiseDispute(app, wallet, { keyIndex, place: { branch: 'receive', index } }),
  'dispute.clear': (app, { wallet, keyIndex, explanation }) =>
    change(app, wallet, keyIndex, (disputes) => {
      const isOpen = (dispute: Dispute): boolean => !dispute.cleared && dispute.keyIndex === keyIndex;
      if (!disputes.some(isOpen)) throw new QuorateError('no-dispute', `Cosigner ${keyIndex} disputes no address.`);
      return disputes.map((one) => (isOpen(one) ? { ...one, cleared: { at: Date.now(), explanation } } : one));
    }),
};
