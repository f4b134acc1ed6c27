import { formatSats, groupDigits, MAX_SATS, totalSats } from '../../../shared/amounts';
import { must } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import { scriptKind } from '../address';
import { type Field, fieldValue, INPUT, type Psbt } from '../psbt/psbt';
import { witnessProgramOf } from '../transaction/script';
import { MAX_STANDARD_WEIGHT, outputWeight, overheadWeight, signedInputWeight, vsizeOf } from '../transaction/size';
import type { Satisfaction, Wallet } from '../wallet';
import type { JudgedInput } from './inputs';
import type { JudgedOutput } from './outputs';

export interface Cost {
  /** Null if an input's amount is not known. */
  feeSats: number | null;
  /** The worst case when signed. */
  vsize: number;
  findings: Finding[];
}

const HIGH_FEE_DIVISOR = 10;
/** "Far above" is both: at low rates, a multiple alone would be a few sats. */
const HIGH_RATE = { times: 5, moreSatPerVb: 10, withNoEstimateSatPerVb: 1000 };

/** Single-key inputs at their largest. */
const USUAL_INPUT_WEIGHT: Partial<Record<string, number>> = { p2pkh: 593, p2sh: 364, p2wpkh: 272, p2tr: 231 };
const SIGNATURE_BYTES = 73;
const KEY_PUSH_BYTES = 34;

/** Until its owner signs, another party's input can only be guessed from its script: at worst, every key signs. */
function foreignWeight({ spent }: JudgedInput, fields: readonly Field[]): number {
  const witnessScript = fieldValue(fields, INPUT.witnessScript);
  const script = witnessScript ?? fieldValue(fields, INPUT.redeemScript);
  if (!script || witnessProgramOf(script)) return USUAL_INPUT_WEIGHT[spent ? scriptKind(spent.script) : ''] ?? 593;
  const bytes = 8 + script.length + SIGNATURE_BYTES * Math.ceil(script.length / KEY_PUSH_BYTES);
  return witnessScript ? 4 * 76 + bytes : 4 * (43 + bytes);
}

function worstWeight(
  wallet: Wallet,
  psbt: Psbt,
  inputs: readonly JudgedInput[],
  foreign: readonly (Satisfaction | null)[],
  pathIndex: number,
): number {
  const legacy = wallet.scriptType === 'p2sh';
  const segwit = !legacy || inputs.some((input, index) => !input.own && foreign[index]?.witness.length !== 0);
  const ownWeight = wallet.inputWeight(pathIndex) + (legacy && segwit ? 1 : 0);
  let weight = overheadWeight(inputs.length, psbt.tx.outputs.length, segwit);
  for (const [index, input] of inputs.entries()) {
    const final = foreign[index];
    if (input.own) weight += ownWeight;
    else weight += final ? signedInputWeight(final, segwit) : foreignWeight(input, must(psbt.inputs[index]));
  }
  return psbt.tx.outputs.reduce((sum, { script }) => sum + outputWeight(script), weight);
}

function highFee(
  feeSats: number,
  vsize: number,
  outputs: readonly JudgedOutput[],
  estimate: number | null,
): string | null {
  const paidSats = totalSats(outputs.filter(({ role }) => role === 'payment'));
  const baseSats = paidSats || totalSats(outputs) + feeSats;
  if (feeSats * HIGH_FEE_DIVISOR > baseSats) {
    const base = `the ${formatSats(baseSats)} that it ${paidSats ? 'pays out' : 'moves'}`;
    return `The fee of ${formatSats(feeSats)} is more than a tenth of ${base}. Check that you mean to pay miners this much.`;
  }
  if (estimate === null) {
    if (feeSats <= vsize * HIGH_RATE.withNoEstimateSatPerVb) return null;
    return `The fee rate of about ${groupDigits(Math.round(feeSats / vsize))} sat/vB is more than miners have almost ever asked. Check that it was not typed in the wrong unit.`;
  }
  if (feeSats <= vsize * Math.max(estimate * HIGH_RATE.times, estimate + HIGH_RATE.moreSatPerVb)) return null;
  return `The fee rate of about ${groupDigits(Math.round(feeSats / vsize))} sat/vB is far above the ${Math.ceil(estimate)} sat/vB that your node expects for a quick confirmation. A lower rate would very likely do.`;
}

export function judgeCost(
  wallet: Wallet,
  psbt: Psbt,
  parts: {
    inputs: readonly JudgedInput[];
    outputs: readonly JudgedOutput[];
    foreign: readonly (Satisfaction | null)[];
    othersPayFee: boolean;
  },
  pathIndex: number,
  estimateSatPerVb: number | null,
): Cost {
  const { inputs, outputs, foreign, othersPayFee } = parts;
  const weight = worstWeight(wallet, psbt, inputs, foreign, pathIndex);
  const vsize = vsizeOf(weight);
  const findings: Finding[] = [];
  if (weight > MAX_STANDARD_WEIGHT) {
    const message = `Signed, this payment may take ${groupDigits(vsize)} vB, and nodes relay at most ${groupDigits(vsizeOf(MAX_STANDARD_WEIGHT))}. Split it into smaller payments.`;
    findings.push({ code: 'non-standard', severity: 'warn', message });
  }
  const spent = inputs.flatMap((input) => input.spent ?? []);
  if (spent.length < inputs.length) return { feeSats: null, vsize, findings };
  const [inSats, outSats] = [totalSats(spent), totalSats(outputs)];
  if (inSats > MAX_SATS || outSats > inSats) {
    const message =
      'The amounts do not add up: the outputs hold more than the inputs, or the inputs more than all bitcoin. Do not sign.';
    return { feeSats: null, vsize, findings: [...findings, { code: 'amount-mismatch', severity: 'block', message }] };
  }
  const message = othersPayFee ? null : highFee(inSats - outSats, vsize, outputs, estimateSatPerVb);
  if (message) findings.push({ code: 'high-fee', severity: 'warn', message });
  return { feeSats: inSats - outSats, vsize, findings };
}

export function dustChangeNote(sats: number): Finding {
  const message = `The change would be only ${formatSats(sats)}, too little to be worth a coin of its own, so it is added to the fee.`;
  return { code: 'dust-change', severity: 'info', message };
}
