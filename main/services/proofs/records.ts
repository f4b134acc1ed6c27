import { z } from 'zod';
import { QuorateError } from '../../../shared/errors';
import { plainText } from '../../../shared/text';
import { type ProofForm, transactionsOf } from '../../bitcoin/proof/proof';
import { type Transaction, txidOf } from '../../bitcoin/transaction/transaction';
import type { Wallet } from '../../bitcoin/wallet';
import { collection, type Reader } from '../../store/records';
import { findInAnyWallet } from '../payments/records';
import { placeSchema } from '../wallets/record';

const proof = z.object({
  id: z.string(),
  walletId: z.string(),
  purpose: z.enum(['ownership', 'health']),
  place: placeSchema,
  message: z.string(),
  createdAt: z.number(),
  /** Of BIP-322's unsigned `to_sign`. */
  txid: z.string(),
  /** In base64. Only its signatures are ever read back. */
  psbt: z.string(),
  /** The same for the plain form of a health check, once a cosigner has signed that. */
  plainPsbt: z.string().nullable().default(null),
});

export type ProofRecord = z.infer<typeof proof>;

/** A kind of their own, so that no method for payments can reach a proof, nor the reverse. */
export const PROOFS = collection('proof', proof);

export const HELD_IN = { bip322: 'psbt', plain: 'plainPsbt' } as const;

/** The form of this proof whose parent the transaction spends, if it does. */
export function formSpentBy(wallet: Wallet, record: ProofRecord, tx: Transaction): ProofForm | undefined {
  const forms: ProofForm[] = record.purpose === 'health' ? ['bip322', 'plain'] : ['bip322'];
  return forms.find((form) => txidOf(transactionsOf(wallet, { ...record, form }).spend) === tx.inputs[0]?.txid);
}

/** Newest first. */
export async function listProofs(reader: Reader, walletId: string): Promise<ProofRecord[]> {
  return [...(await reader.list(PROOFS, walletId)).values()].sort((a, b) => b.createdAt - a.createdAt);
}

export async function findProof(reader: Reader, id: string): Promise<ProofRecord> {
  const record = await findInAnyWallet(reader, PROOFS, id);
  if (record) return record;
  throw new QuorateError(
    'no-such-proof',
    `There is no proof or health check "${plainText(id)}". The wallet's list of proofs gives their ids.`,
  );
}
