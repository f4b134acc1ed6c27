import type { Review } from '../../../shared/api/payments';
import { must } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import { unnamedCosigner } from '../../../shared/policy-words';
import { toHex } from '../../bitcoin/hash';
import { turnOn } from '../../bitcoin/musig/turn';
import { keysOfPath } from '../../bitcoin/review/progress';
import type { Judgement } from '../../bitcoin/review/review';
import { dataOf } from '../../bitcoin/transaction/script';
import type { Wallet } from '../../bitcoin/wallet';
import type { Labels } from '../labels/store';
import type { PaymentBody, PaymentRecord, Summary } from './records';
import { feeRateOf, type Standing } from './standing';

export function summaryOf(judgement: Judgement): Summary {
  const { feeSats, vsize, pathIndex, signed, signaturesMissing } = judgement;
  return {
    inputs: judgement.inputs.map(({ spent, own, address }) => ({
      sats: spent?.sats ?? null,
      ours: own !== null,
      address,
    })),
    outputs: judgement.outputs.map(({ address, sats, role, own, script }) => ({
      address,
      sats,
      role,
      place: own?.place ?? null,
      data: role === 'data' ? toHex(dataOf(script)) : null,
    })),
    feeSats,
    vsize,
    locktime: judgement.psbt.tx.locktime,
    pathIndex,
    signed,
    signaturesMissing,
    musig: judgement.blocked ? null : turnOn({ ...judgement, own: judgement.inputs.map(({ own }) => own) }, pathIndex),
    complete: judgement.final !== null,
  };
}

/** What the user acknowledges. The wording is left out, since it counts down blocks and follows fee estimates. */
export function warningKey({ code, inputIndex, outputIndex, resembles, paymentId }: Finding): string {
  return [code, inputIndex, outputIndex, resembles ?? paymentId].join(':');
}

export function signersOf(
  wallet: Wallet,
  names: readonly string[],
  asked: number[],
  signed: number[],
): Review['signers'] {
  return asked.map((keyIndex) => ({
    keyIndex,
    name: names[keyIndex] ?? unnamedCosigner(keyIndex),
    fingerprint: must(wallet.keys[keyIndex]).fingerprint,
    signed: signed.includes(keyIndex),
  }));
}

export interface Sources {
  wallet: Wallet;
  names: readonly string[];
  labels: Pick<Labels, 'address' | 'coin' | 'contact'>;
  record: PaymentRecord;
  body: PaymentBody;
  standing: Standing;
  findings: Finding[];
}

export function viewOf({ wallet, names, labels, record, body, standing, findings }: Sources): Review {
  const { inputs, outputs, signed, ...figures } = body.summary;
  const { pathIndex } = figures;
  const { seenTxid, lostCoin: _lostCoin, ...stands } = standing;
  const signers = signersOf(wallet, names, keysOfPath(must(wallet.paths[pathIndex])), signed);
  const acknowledged = new Set(record.acknowledged);
  return {
    id: record.id,
    txid: record.txid,
    psbt: body.psbt,
    inputs: inputs.map((input, index) => {
      const outpoint = must(record.outpoints[index]);
      return { outpoint, ...input, label: input.ours ? labels.coin({ outpoint, address: input.address ?? '' }) : '' };
    }),
    outputs: outputs.map((output) => ({
      ...output,
      label: output.address ? (body.outputLabels[output.address] ?? labels.address(output.address)) : '',
      ...(output.address && labels.contact(output.address) && { contact: labels.contact(output.address) }),
    })),
    ...figures,
    signedBy: signers.filter((signer) => signer.signed).map(({ fingerprint }) => fingerprint),
    findings,
    walletId: record.walletId,
    walletShortId: wallet.id,
    label: record.label,
    ...stands,
    createdAt: record.createdAt,
    origin: record.origin,
    feeRateSatPerVb: feeRateOf(figures),
    signers,
    acknowledged: findings.every((finding) => finding.severity !== 'warn' || acknowledged.has(warningKey(finding))),
    finalTxid: seenTxid ?? record.finalTxid,
    replaces: record.replaces,
    payjoinEndpoint: record.payjoin?.endpoint ?? null,
  };
}
