import { z } from 'zod';
import { QuorateError } from '../../../shared/errors';
import { plainText } from '../../../shared/text';
import { type Collection, collection, GLOBAL, type Reader, type Writer } from '../../store/records';
import { placeSchema, WALLETS } from '../wallets/record';

const finding = z.object({ code: z.string(), severity: z.enum(['block', 'warn', 'info']), message: z.string() });

const payment = z.object({
  id: z.string(),
  walletId: z.string(),
  /** Of the unsigned transaction. */
  txid: z.string(),
  outpoints: z.array(z.string()),
  /** The inputs that were not coins of the synced wallet when it was stored. */
  unsyncedInputs: z.array(z.number()),
  /** Whom it pays, less any lookalike: that must never become an address that we know. */
  recipients: z.array(z.string()),
  label: z.string(),
  origin: z.enum(['built', 'imported', 'bump', 'cancel', 'child', 'payjoin-proposal', 'payjoin-receive']),
  createdAt: z.number(),
  pathIndex: z.number().nullable(),
  replaces: z.string().nullable(),
  payjoin: z.object({ endpoint: z.string(), uri: z.string() }).nullable(),
  /** Kept only to be shown: it holds no coins, and rivals no other payment. */
  blocked: z.boolean(),
  /** What only its builder knew, such as that dust went to the fee. */
  notes: z.array(finding),
  acknowledged: z.array(z.string()),
  finalTxid: z.string().nullable(),
  broadcastAt: z.number().nullable(),
});

/** The last review's figures, so that a payment that is over can be listed without checking its signatures again. */
const summary = z.object({
  inputs: z.array(z.object({ sats: z.number().nullable(), ours: z.boolean(), address: z.string().nullable() })),
  outputs: z.array(
    z.object({
      address: z.string().nullable(),
      sats: z.number(),
      role: z.enum(['payment', 'change', 'self', 'data']),
      place: placeSchema.nullable(),
      data: z.string().nullable(),
    }),
  ),
  feeSats: z.number().nullable(),
  vsize: z.number(),
  locktime: z.number(),
  pathIndex: z.number(),
  signed: z.array(z.number()),
  signaturesMissing: z.number(),
  complete: z.boolean(),
});

const body = z.object({
  /** In base64: the frozen transaction, with every verified signature. */
  psbt: z.string(),
  /** Fixed when it first completes. A later signature could change a P2SH txid, and so make a repeat a rival. */
  finalHex: z.string().nullable(),
  outputLabels: z.record(z.string(), z.string()),
  summary,
});

export type PaymentRecord = z.infer<typeof payment>;
export type PaymentBody = z.infer<typeof body>;
export type Summary = z.infer<typeof summary>;

/** Apart, so that choosing coins reads every payment's inputs and no payment's PSBT. */
export const PAYMENTS = collection('payment', payment);
export const PAYMENT_BODIES = collection('payment-body', body);

/** Newest first. */
export async function listPayments(reader: Reader, walletId: string): Promise<PaymentRecord[]> {
  const records = [...(await reader.list(PAYMENTS, walletId)).values()];
  return records.sort((a, b) => b.createdAt - a.createdAt || a.id.localeCompare(b.id));
}

/** An id names no wallet, so each wallet's scope is asked in turn. */
export async function findInAnyWallet<T>(reader: Reader, from: Collection<T>, id: string): Promise<T | undefined> {
  for (const walletId of (await reader.list(WALLETS, GLOBAL)).keys()) {
    const record = await reader.get(from, walletId, id);
    if (record) return record;
  }
  return undefined;
}

export async function findPayment(reader: Reader, id: string): Promise<PaymentRecord> {
  const record = await findInAnyWallet(reader, PAYMENTS, id);
  if (record) return record;
  throw new QuorateError(
    'no-such-payment',
    `There is no payment "${plainText(id)}". The wallet's list of payments gives their ids.`,
  );
}

export async function deletePayment(writer: Writer, walletId: string, id: string): Promise<void> {
  await writer.delete(PAYMENTS, walletId, id);
  await writer.delete(PAYMENT_BODIES, walletId, id);
}
