import { z } from 'zod';
import { ORIGINS } from '../../../shared/api/payments';
import { QuorateError } from '../../../shared/errors';
import { plainText } from '../../../shared/text';
import { type Collection, collection, GLOBAL, type Reader, type Writer } from '../../store/records';
import { placeSchema, WALLETS } from '../wallets/record';

const finding = z.object({ code: z.string(), severity: z.enum(['block', 'warn', 'info']), message: z.string() });

/** As much of the body as the payment's outcome, and the review of other payments, need. */
const outline = z.object({
  payouts: z.array(z.object({ address: z.string(), sats: z.number() })),
  changeIndexes: z.array(z.number()),
  feeSats: z.number().nullable(),
  vsize: z.number(),
  signatures: z.number(),
});

/** One version of a payment. The defaults are for records of the first release. */
const payment = z.object({
  id: z.string(),
  /** Shared by all versions. Where it is null, they are grouped by what they replace. */
  paymentId: z.string().nullable().default(null),
  outline: outline.nullable().default(null),
  /** Whether its PSBT has been outside Quorate, where it may have gathered signatures that we do not know of. */
  left: z.boolean().default(true),
  /** Stored before a broadcast, whose reply may never come. */
  attemptedAt: z.number().nullable().default(null),
  /** One that may yet confirm is only hidden. Deleted while `unseen`, it shows again once the network has it. */
  deleted: z.enum(['seen', 'unseen']).nullable().default(null),
  walletId: z.string(),
  /** Of the unsigned transaction. */
  txid: z.string(),
  outpoints: z.array(z.string()),
  /** The inputs that were not coins of the synced wallet when it was stored. */
  unsyncedInputs: z.array(z.number()),
  /** Whom it pays, less any lookalike: that must never become an address that we know. */
  recipients: z.array(z.string()),
  label: z.string(),
  origin: z.enum(ORIGINS),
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
  musig: z
    .object({
      attempt: z.number(),
      round: z.literal([1, 2]),
      waitingFor: z.array(z.number()),
      unsigned: z.array(z.number()),
    })
    .nullable()
    .default(null),
  complete: z.boolean(),
});

const body = z.object({
  /** In base64: the frozen transaction, with every verified signature. */
  psbt: z.string(),
  /** Fixed when it first completes. A later signature could change a P2SH txid, and so make a repeat a rival. */
  finalHex: z.string().nullable(),
  outputLabels: z.record(z.string(), z.string()),
  /** The public nonces of MuSig2 attempts that were given up. No secret nonce is ever stored. */
  earlierAttempts: z
    .array(z.object({ nonces: z.record(z.string(), z.string()), approvedBy: z.array(z.number()) }))
    .optional(),
  summary,
});

export type PaymentRecord = z.infer<typeof payment>;
export type PaymentBody = z.infer<typeof body>;
export type Summary = z.infer<typeof summary>;
export type Outline = z.infer<typeof outline>;

export function outlineOf({ outputs, feeSats, vsize, signed }: Summary): Outline {
  return {
    payouts: outputs.flatMap(({ role, address, sats }) =>
      role === 'payment' || role === 'self' ? [{ address: address ?? '', sats }] : [],
    ),
    changeIndexes: outputs.flatMap(({ place }) => (place?.branch === 'change' ? [place.index] : [])),
    feeSats,
    vsize,
    signatures: signed.length,
  };
}

/** Apart, so that choosing coins reads every payment's inputs and no payment's PSBT. */
export const PAYMENTS = collection('payment', payment);
export const PAYMENT_BODIES = collection('payment-body', body);

/** Newest first, deleted ones included. */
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

export function noSuchPayment(id: string): QuorateError {
  return new QuorateError(
    'no-such-payment',
    `There is no payment "${plainText(id)}". The wallet's list of payments gives their ids.`,
  );
}

/** Deleted or not: only the book can tell whether a deleted one shows again. */
export async function findPayment(reader: Reader, id: string): Promise<PaymentRecord> {
  const record = await findInAnyWallet(reader, PAYMENTS, id);
  if (record) return record;
  throw noSuchPayment(id);
}

export async function amendPayment(
  writer: Writer,
  { walletId, id }: Pick<PaymentRecord, 'walletId' | 'id'>,
  change: Partial<PaymentRecord>,
): Promise<void> {
  const record = await writer.get(PAYMENTS, walletId, id);
  if (record) await writer.put(PAYMENTS, walletId, id, { ...record, ...change });
}

export async function deletePayment(writer: Writer, walletId: string, id: string): Promise<void> {
  await writer.delete(PAYMENTS, walletId, id);
  await writer.delete(PAYMENT_BODIES, walletId, id);
}
