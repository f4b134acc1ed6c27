import { randomBytes } from 'node:crypto';
import type { Finding } from '../../../shared/findings';
import { toHex } from '../../bitcoin/hash';
import type { Psbt } from '../../bitcoin/psbt/psbt';
import { psbtToBase64 } from '../../bitcoin/psbt/serialize';
import { dustChangeNote } from '../../bitcoin/review/cost';
import type { Judgement } from '../../bitcoin/review/review';
import { outpointOf, serializeTransaction, txidOf } from '../../bitcoin/transaction/transaction';
import { outlineOf, type PaymentBody, type PaymentRecord } from './records';
import { summaryOf } from './view';

export interface NewPayment {
  psbt: Psbt;
  origin: PaymentRecord['origin'];
  label?: string | undefined;
  pathIndex?: number | null | undefined;
  replaces?: string | null | undefined;
  /** The payment that it is a version of. By default, that of the version that it replaces. */
  paymentId?: string | undefined;
  payjoin?: PaymentRecord['payjoin'] | undefined;
  notes?: readonly Finding[] | undefined;
  dustChangeSats?: number | undefined;
  outputLabels?: Record<string, string> | undefined;
}

export function newId(): string {
  return randomBytes(5).toString('hex');
}

/** The record of a payment that is not judged yet. */
export function newRecord(
  walletId: string,
  payment: NewPayment,
  isSynced: (outpoint: string) => boolean,
): PaymentRecord {
  const outpoints = payment.psbt.tx.inputs.map(outpointOf);
  const notes = [...(payment.notes ?? []), ...(payment.dustChangeSats ? [dustChangeNote(payment.dustChangeSats)] : [])];
  const id = newId();
  return {
    id,
    paymentId: payment.paymentId ?? id,
    outline: null,
    left: payment.origin === 'imported' || payment.origin.startsWith('payjoin'),
    attemptedAt: null,
    deleted: null,
    walletId,
    txid: txidOf(payment.psbt.tx),
    outpoints,
    unsyncedInputs: outpoints.flatMap((outpoint, index) => (isSynced(outpoint) ? [] : [index])),
    recipients: [],
    label: payment.label ?? '',
    origin: payment.origin,
    createdAt: Date.now(),
    pathIndex: payment.pathIndex ?? null,
    replaces: payment.replaces ?? null,
    payjoin: payment.payjoin ?? null,
    blocked: false,
    notes,
    acknowledged: [],
    finalTxid: null,
    broadcastAt: null,
  };
}

/** Whether the PSBT itself is at fault. A spent input is the chain's doing, and a reorg may undo it. */
function isFaulty({ findings }: Judgement): boolean {
  return findings.some(({ severity, code }) => severity === 'block' && code !== 'spent-input');
}

/** A record and its body, brought up to a judgement. */
export function withJudgement(
  record: PaymentRecord,
  { finalHex, outputLabels, earlierAttempts = [] }: Pick<PaymentBody, 'finalHex' | 'outputLabels' | 'earlierAttempts'>,
  judgement: Judgement,
): { record: PaymentRecord; body: PaymentBody } {
  const { final, findings } = judgement;
  const blocked = isFaulty(judgement);
  // Findings of one code are cut short past a few, so one lookalike puts all of a payment's recipients in doubt.
  const doubtful = blocked || findings.some(({ code }) => code === 'lookalike-address');
  const recipients = judgement.outputs.flatMap(({ role, address }) => (role === 'payment' && address ? [address] : []));
  const summary = summaryOf(judgement);
  // A blocked PSBT is kept as it came, and so in the attempt that it was in.
  const earlier = judgement.blocked ? earlierAttempts : judgement.rounds.earlier;
  const outline = { ...outlineOf(summary), signatures: judgement.approvers.length };
  // MuSig2 may finish after a script has. The txid is the same, so even a repeat can use the witness that the review shows.
  const improved = final && judgement.wallet.paths[summary.pathIndex]?.musig2;
  return {
    record: {
      ...record,
      outline,
      blocked,
      recipients: doubtful ? record.recipients : recipients,
      finalTxid: record.finalTxid ?? (final && txidOf(final)),
    },
    body: {
      psbt: psbtToBase64(judgement.psbt),
      finalHex: (improved ? null : finalHex) ?? (final && toHex(serializeTransaction(final))),
      outputLabels,
      ...(earlier.length > 0 && { earlierAttempts: [...earlier] }),
      summary,
    },
  };
}
