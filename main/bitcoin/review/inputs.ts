import { formatSats } from '../../../shared/amounts';
import { must } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import { INPUT, type Psbt } from '../psbt/psbt';
import { sameOutput, statedOutputs } from '../psbt/spent';
import { originsOf, uint32Value } from '../psbt/values';
import { SIGHASH_ALL } from '../transaction/sighash';
import { outpointOf, type TxOutput } from '../transaction/transaction';
import type { DerivedOutput } from '../wallet';
import type { Knowledge } from './knowledge';
import type { Ownership } from './ownership';
import { pace } from './pace';
import { inputsNamed } from './words';

export interface JudgedInput {
  outpoint: string;
  /** From the best source that there is; null if there is none. */
  spent: TxOutput | null;
  /** Whether that source is the store or a txid-checked previous transaction. */
  proven: boolean;
  own: DerivedOutput | null;
}

function mismatch(inputIndex: number, what: string): Finding {
  const message = `Input ${inputIndex + 1} ${what}. A false amount can hide a huge fee. Do not sign; make the payment again here.`;
  return { code: 'amount-mismatch', severity: 'block', message, inputIndex };
}

/** R4: a segwit signature covers only its own input's amount, so two rounds with different lies burn the difference. */
export async function judgeInputs(
  psbt: Psbt,
  ownership: Ownership,
  knowledge: Knowledge,
): Promise<{ inputs: JudgedInput[]; findings: Finding[] }> {
  const inputs: JudgedInput[] = [];
  const findings: Finding[] = [];
  const paced = pace();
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
    const own =
      spent &&
      (ownership.byHint(spent.script, originsOf(must(psbt.inputs[index]), 'input')) ??
        (await ownership.bySearch(spent.script, knowledge.lastUsed)));
    inputs.push({ outpoint: outpointOf(input), spent, proven: stated.proven || stored !== undefined, own });
    if (paced.due()) await paced.rest();
  }
  return { inputs, findings: findings.concat(inputFindings(psbt, inputs, knowledge)) };
}

function inputFindings(psbt: Psbt, inputs: readonly JudgedInput[], knowledge: Knowledge): Finding[] {
  const findings: Finding[] = [];
  const report = (
    code: string,
    severity: Finding['severity'],
    applies: (input: JudgedInput, index: number) => boolean,
    message: (named: string, first: JudgedInput) => string,
  ): void => {
    const indexes = [...inputs.keys()].filter((index) => applies(must(inputs[index]), index));
    const [inputIndex] = indexes;
    if (inputIndex === undefined) return;
    findings.push({ code, severity, message: message(inputsNamed(indexes), must(inputs[inputIndex])), inputIndex });
  };
  const rivalName = ({ outpoint }: JudgedInput): string => {
    const rival = must(knowledge.rivalFor(outpoint));
    return rival.kind === 'payment' ? `payment ${rival.id}` : `transaction ${rival.txid}`;
  };
  const rivalIs = (kind: string) => (input: JudgedInput) => knowledge.rivalFor(input.outpoint)?.kind === kind;

  report(
    'unsafe-sighash',
    'block',
    (_, index) => (uint32Value(must(psbt.inputs[index]), INPUT.sighashType) ?? SIGHASH_ALL) > SIGHASH_ALL,
    (named) =>
      `The signatures asked for on ${named} would not cover the whole payment, so someone could change where the money goes. Do not sign.`,
  );
  report(
    'spent-input',
    'block',
    rivalIs('confirmed'),
    (named, first) =>
      `The money of ${named} is already spent, by ${rivalName(first)}. This payment can never confirm; delete it, and make a new one if it is still owed.`,
  );
  report(
    'unproven-amount',
    'warn',
    (input) => !input.proven,
    (named) =>
      `Nothing proves the amount of ${named}, so the real fee may be higher than shown. Sync the wallet, or ask for a PSBT that includes its previous transactions.`,
  );
  report(
    'foreign-input',
    'warn',
    (input) => !input.own,
    (named) =>
      `This wallet does not own ${named}. Go on only if you mean to share this transaction with someone else, as in a payjoin.`,
  );
  report(
    'conflict',
    'warn',
    rivalIs('mempool'),
    (named, first) =>
      `The unconfirmed ${rivalName(first)} also spends ${named}. Only one of the two can confirm; go on if this one is meant to replace it.`,
  );
  report(
    'conflict',
    'warn',
    rivalIs('payment'),
    (named, first) =>
      `The pending ${rivalName(first)} also spends ${named}. Only one of the two can confirm; go on if that is what you mean.`,
  );
  return findings;
}
