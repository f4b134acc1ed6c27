import { z } from 'zod';
import type { Finding } from '../findings';
import { feeRate, labelText, method, outpoint, recordId, sats, txid, WHILE_LOCKED, walletRef } from './define';
import type { Review } from './payments';

const recipient = z.strictObject({
  /** An address or a `bitcoin:` URI. */
  to: z.string().max(10_000),
  /** May be left out when the URI names the amount. */
  sats: z.union([sats, z.literal('max')]).optional(),
  label: labelText.optional(),
  /** Takes the fee from this amount. */
  paysFee: z.boolean().optional(),
});

const pathIndex = z.number().int().min(0).optional();
const coins = z.array(outpoint).max(100_000).optional();

const request = {
  wallet: walletRef,
  recipients: z.array(recipient).max(100_000),
  feeRateSatPerVb: feeRate,
  /** Spends exactly these. */
  coins,
  /** By default the cheapest path that is open now. */
  pathIndex,
  /** One OP_RETURN output, in hex. */
  dataHex: z.string().max(200_000).optional(),
  label: labelText.optional(),
  /** An unsent payment that this one takes the place of. */
  editing: recordId.optional(),
};

/** `id` is a version's id, or the txid of any of the wallet's spends. A txid that several wallets know needs `wallet`. */
const target = { id: recordId, wallet: walletRef.optional() };
const successor = { ...target, feeRateSatPerVb: feeRate, pathIndex };
const reducePayment = z.boolean().default(false);

export interface Quote {
  /** For each recipient, in order. */
  amountsSats: number[];
  feeSats: number;
  changeSats: number;
  vsize: number;
  coinCount: number;
  pathIndex: number;
  findings: Finding[];
}

/** Several payments made in one step. `findings` say what they leave behind. */
export interface Batch {
  payments: Review[];
  findings: Finding[];
}

export interface PaymentRequest {
  address: string;
  amountSats: number | null;
  label: string | null;
  message: string | null;
  payjoinEndpoint: string | null;
}

export const spendMethods = {
  /** What `spend.create` would come to. It stores and reserves nothing. */
  'spend.quote': method<Quote>()(request),
  'spend.create': method<Review>()({ ...request, txidZeros: z.number().int().min(1).max(16).optional() }),
  /** Moves coins to one fresh address of the wallet, which also restarts their time locks. By default, all of them. */
  'spend.consolidate': method<Review>()({ wallet: walletRef, feeRateSatPerVb: feeRate, coins, pathIndex }),
  /** Consolidates the coins whose recovery path is open or opens soon. */
  'spend.refresh': method<Review>()({ wallet: walletRef, feeRateSatPerVb: feeRate }),
  /** The same, with one payment for each address, so that no coins are joined. */
  'spend.refreshEach': method<Batch>()({ wallet: walletRef, feeRateSatPerVb: feeRate }),
  /** Moves the money to another wallet of this store, with its labels. By default on a path that needs no replaced key. */
  'spend.migrate': method<Batch>()({
    wallet: walletRef,
    toWallet: walletRef,
    feeRateSatPerVb: feeRate,
    each: z.boolean().default(false),
    pathIndex,
  }),
  /** With no change and no coin to add, it fails with `needs-reduction` unless `reducePayment` allows that. */
  'spend.bump': method<Review>()({ ...successor, reducePayment }),
  /** By default on a path with no lock, which is the owners'. */
  'spend.cancel': method<Review>()(successor),
  /** The same recipients again, in a version that cannot confirm together with any older one. */
  'spend.retry': method<Review>()({ ...successor, reducePayment }),
  /** The least rate at which the node would take a replacement. */
  'spend.replacementFloor': method<{ feeRateSatPerVb: number }>()({
    ...target,
    kind: z.enum(['bump', 'cancel', 'retry']).default('bump'),
  }),
  /** Child pays for parent: the rate is that of both together. */
  'spend.child': method<Review>()({ wallet: walletRef, txid, feeRateSatPerVb: feeRate }),
  /** Checks an address or reads a URI, for this network. */
  'spend.readRequest': method<PaymentRequest>()({ text: z.string().max(10_000) }, WHILE_LOCKED),
  'spend.writeRequest': method<{ uri: string }>()(
    { address: z.string().max(100), sats: sats.optional(), label: labelText.optional(), message: labelText.optional() },
    WHILE_LOCKED,
  ),
};
