import { formatSats } from '../../../shared/amounts';
import { must } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import type { Network } from '../../../shared/networks';
import { scriptToAddress } from '../address';
import { INPUT, type Psbt } from '../psbt/psbt';
import { sameOutput, statedOutputs } from '../psbt/spent';
import { originsOf, uint32Value } from '../psbt/values';
import { timeSlice } from '../time-slice';
import { SIGHASH_ALL } from '../transaction/sighash';
import { outpointOf, type TxOutput } from '../transaction/transaction';
import type { DerivedOutput } from '../wallet';
import type { Caution, Knowledge } from './knowledge';
import type { Ownership } from './ownership';
import { inputsNamed } from './words';

export interface JudgedInput {
  outpoint: string;
  /** From the best source that there is; null if there is none. */
  spent: TxOutput | null;
  /** Whether that source is the store or a txid-checked previous transaction. */
  proven: boolean;
  address: string | null;
  own: DerivedOutput | null;
  /** Not ours, yet it names our cosigners, whose devices would sign it along with the rest. */
  claimed: boolean;
}

function mismatch(inputIndex: number, what: string): Finding {
  const message = `Input ${inputIndex + 1} ${what}. A false amount can hide a huge fee. Do not sign; make the payment again here.`;
  return { code: 'amount-mismatch', severity: 'block', message, inputIndex };
}

/** A segwit signature covers only its own input's amount, so two rounds with different lies burn the difference. */
export async function judgeInputs(
  psbt: Psbt,
  ownership: Ownership,
  knowledge: Knowledge,
  network: Network,
): Promise<{ inputs: JudgedInput[]; findings: Finding[] }> {
  const inputs: JudgedInput[] = [];
  const findings: Finding[] = [];
  const slice = timeSlice();
  for (const [index, stated] of statedOutputs(psbt).entries()) {
    const input = must(psbt.tx.inputs[index]);
    const known = knowledge.transaction(input.txid);
    const stored = known?.output(input.vout);
    if (stated.contradiction) findings.push(mismatch(index, stated.contradiction));
    else if (known?.raw && !stored) findings.push(mismatch(index, 'spends an output that does not exist'));
    else if (stored && stated.output && !sameOutput(stored, stated.output)) {
      const amounts = `is said to hold ${formatSats(stated.output.sats)}, but holds ${formatSats(stored.sats)}`;
      findings.push(mismatch(index, stored.sats === stated.output.sats ? 'is said to be at a false address' : amounts));
    }
    const spent = stored ?? stated.output;
    const origins = originsOf(must(psbt.inputs[index]), 'input');
    const own =
      spent &&
      (ownership.byHint(spent.script, origins) ?? (await ownership.bySearch(spent.script, knowledge.lastUsed)));
    const address = spent && scriptToAddress(spent.script, network);
    const proven = stated.proven || stored !== undefined;
    const claimed = !own && ownership.isClaimedBy(origins);
    inputs.push({ outpoint: outpointOf(input), spent, address, proven, own, claimed });
    if (slice.due()) await slice.rest();
  }
  const rivals = rivalFindings(
    inputs.map(({ outpoint }) => outpoint),
    knowledge.rivalFor,
  );
  return { inputs, findings: findings.concat(inputFindings(psbt, inputs), cautionFindings(inputs, knowledge), rivals) };
}

type Rule = [code: string, severity: Finding['severity'], applies: (index: number) => boolean, message: Wording];
type Wording = (named: string, firstIndex: number) => string;

/** One finding for each rule that any input meets, naming them all. */
function findingsOf(count: number, rules: readonly Rule[]): Finding[] {
  return rules.flatMap(([code, severity, applies, message]) => {
    const indexes = Array.from({ length: count }, (_, index) => index).filter(applies);
    const [inputIndex] = indexes;
    if (inputIndex === undefined) return [];
    return [{ code, severity, message: message(inputsNamed(indexes), inputIndex), inputIndex }];
  });
}

function inputFindings(psbt: Psbt, inputs: readonly JudgedInput[]): Finding[] {
  return findingsOf(inputs.length, [
    [
      'unsafe-sighash',
      'block',
      (index) => (uint32Value(must(psbt.inputs[index]), INPUT.sighashType) ?? SIGHASH_ALL) > SIGHASH_ALL,
      (named) =>
        `The signatures asked for on ${named} would not cover the whole payment, so someone could change where the money goes. Do not sign.`,
    ],
    [
      'unproven-amount',
      'warn',
      (index) => !inputs[index]?.proven,
      (named) =>
        `Nothing proves the amount of ${named}, so the real fee may be higher than shown. Sync the wallet, or ask for a PSBT that includes its previous transactions.`,
    ],
    [
      'foreign-input',
      'warn',
      (index) => !inputs[index]?.own,
      (named) =>
        `This wallet does not own ${named}, though another wallet of yours may. Go on only if you mean to share this transaction with someone else, as in a payjoin.`,
    ],
  ]);
}

function cautionFindings(inputs: readonly JudgedInput[], { cautionsFor }: Knowledge): Finding[] {
  const cautions = inputs.map(({ outpoint }) => cautionsFor(outpoint));
  const has = (caution: Caution) => (index: number) => must(cautions[index]).includes(caution);
  return findingsOf(inputs.length, [
    [
      'frozen-input',
      'warn',
      has('frozen'),
      (named) => `You froze the money of ${named}, so that it would not be spent. Go on only if that no longer holds.`,
    ],
    [
      'immature-input',
      'warn',
      has('immature'),
      (named) => `The money of ${named} is newly mined. No node takes this payment until it is 100 blocks old.`,
    ],
    [
      'untrusted-input',
      'warn',
      has('untrusted'),
      (named) =>
        `The money of ${named} is not confirmed, and its sender can still take it back, which would undo this payment. It is safer to wait for a block.`,
    ],
  ]);
}

/** Who else spends these coins. */
export function rivalFindings(outpoints: readonly string[], rivalFor: Knowledge['rivalFor']): Finding[] {
  const rivals = outpoints.map(rivalFor);
  const named = (index: number): string => {
    const rival = must(rivals[index]);
    return rival.kind === 'payment'
      ? `pending payment ${rival.id}`
      : `${rival.kind === 'mempool' ? 'unconfirmed ' : ''}transaction ${rival.txid}`;
  };
  return findingsOf(rivals.length, [
    [
      'spent-input',
      'block',
      (index) => rivals[index]?.kind === 'confirmed',
      (inputs, first) =>
        `The money of ${inputs} is already spent, by ${named(first)}. This payment can never confirm. That transaction may be another version of it, so check the history before you pay again.`,
    ],
    [
      'conflict',
      'warn',
      (index) => rivals[index]?.kind === 'mempool' || rivals[index]?.kind === 'payment',
      (inputs, first) =>
        `The ${named(first)} spends the same money (${inputs}). Only one of the two can confirm; go on if this one is meant to replace it.`,
    ],
  ]);
}
