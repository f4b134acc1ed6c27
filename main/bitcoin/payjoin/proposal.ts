import { must, QuorateError } from '../../../shared/errors';
import { type Field, fieldsOf, GLOBAL, INPUT, OUTPUT, type Psbt } from '../psbt/psbt';
import { statedFeeSats, statedOutputs } from '../psbt/spent';
import { finalFields, finalsOf } from '../psbt/values';
import { equalBytes } from '../transaction/bytes';
import { MAX_STANDARD_WEIGHT, outputWeight, overheadWeight, signedInputWeight, vsizeOf } from '../transaction/size';
import { outpointOf, type TxOutput } from '../transaction/transaction';
import { spentFields } from './protocol';
import type { Offer } from './sender';

/** BIP-78's checklist for the sender, and what we add to it. Each follows the words "The receiver's proposal". */
const RULES = {
  unreadable: 'is not a PSBT',
  version: "changes the transaction's version",
  locktime: "changes the transaction's locktime",
  'key-paths': 'holds key paths or extended keys',
  'partial-signature': 'holds partial signatures',
  'sequence-changed': 'changes the sequence of one of our inputs',
  'mixed-sequences': 'gives its inputs different sequences',
  'input-missing': 'leaves out or reorders our inputs',
  'input-repeated': 'spends a coin twice',
  'our-input-finalised': 'has one of our inputs finalised',
  'their-input-unsigned': 'adds an input that it has not signed',
  'their-input-unstated': 'adds an input without saying truly what it spends',
  'their-input-ours': 'adds another coin of this wallet',
  'output-missing': 'leaves out or reorders our outputs',
  'output-decreased': 'lowers an output that it may not lower',
  substitution: "replaces or lowers the receiver's output, which the payment request forbids",
  'fee-decreased': 'pays a lower fee than the original',
  'contribution-over-limit': 'takes more from our change than we offered',
  'contribution-not-fee': 'takes from our change for something other than the fee',
  'contribution-not-inputs': 'takes more from our change than its added inputs cost',
  'fee-rate': 'pays a lower fee rate than we asked for',
  size: 'is too large for nodes to relay',
} as const;

export function brokenRule(rule: keyof typeof RULES): QuorateError {
  return new QuorateError('bad-proposal', `The receiver's proposal ${RULES[rule]}.`, { details: { rule } });
}

function demand(holds: unknown, rule: keyof typeof RULES): asserts holds {
  if (!holds) throw brokenRule(rule);
}

declare const checked: unique symbol;

/** Only `checkProposal` gives one. */
export interface CheckedProposal {
  readonly [checked]: true;
  /** Our inputs and outputs have our own fields again; of the receiver's, only what its inputs need is kept. */
  psbt: Psbt;
  addedInputs: number;
  contributionSats: number;
  /** Whether the address in the payment request no longer gets the whole amount. */
  substituted: boolean;
}

/** Whether the wallet owns the coin, by its outpoint or by the script that it is said to have. */
export type Owns = (outpoint: string, script: Uint8Array) => boolean;

const has = (fields: readonly Field[], ...types: number[]): boolean => fields.some(({ type }) => types.includes(type));

function checkInputs(offer: Offer, proposal: Psbt, owns: Owns): { inputs: Field[][]; weight: number } {
  const ours = offer.unsigned.tx.inputs;
  const ourOutpoints = new Set(ours.map(outpointOf));
  const outpoints = proposal.tx.inputs.map(outpointOf);
  demand(new Set(outpoints).size === outpoints.length, 'input-repeated');
  const finals = finalsOf(proposal);
  const stated = statedOutputs(proposal);
  const ourWitness = offer.original.inputs.some((fields) => has(fields, INPUT.finalWitness));
  const segwit = ourWitness || finals.some((final) => final?.witness.length);

  let next = 0;
  let weight = overheadWeight(outpoints.length, proposal.outputs.length, segwit);
  const inputs = proposal.inputs.map((fields, index) => {
    demand(!has(fields, INPUT.derivation, INPUT.tapDerivation), 'key-paths');
    demand(!has(fields, INPUT.partialSignature, INPUT.tapKeySignature, INPUT.tapScriptSignature), 'partial-signature');
    const outpoint = must(outpoints[index]);
    const final = finals[index];
    if (ourOutpoints.has(outpoint)) {
      const original = must(ours[next]);
      demand(outpointOf(original) === outpoint, 'input-missing');
      demand(proposal.tx.inputs[index]?.sequence === original.sequence, 'sequence-changed');
      demand(!final, 'our-input-finalised');
      weight += offer.inputWeight + Number(segwit && !ourWitness);
      return must(offer.unsigned.inputs[next++]);
    }
    const { output, contradiction } = must(stated[index]);
    demand(final, 'their-input-unsigned');
    demand(output && !contradiction, 'their-input-unstated');
    // The quorum signs whatever is the wallet's, so a coin of ours passed off as theirs would be spent with the rest.
    demand(!owns(outpoint, output.script), 'their-input-ours');
    weight += signedInputWeight(final, segwit);
    return [...spentFields(fields), ...finalFields(final)];
  });
  demand(next === ours.length, 'input-missing');
  demand(new Set(proposal.tx.inputs.map(({ sequence }) => sequence)).size === 1, 'mixed-sequences');
  return { inputs, weight };
}

function checkOutputs(offer: Offer, proposal: Psbt): { outputs: Field[][]; contributionSats: number } {
  for (const fields of proposal.outputs) demand(!has(fields, OUTPUT.derivation, OUTPUT.tapDerivation), 'key-paths');
  const proposed = proposal.tx.outputs;
  const outputs = proposed.map((): Field[] => []);
  let contributionSats = 0;
  let at = 0;
  offer.unsigned.tx.outputs.forEach(({ script, sats }, index) => {
    const isPayee = index === offer.payeeIndex;
    if (isPayee && offer.terms.substitution) return;
    // Each of our outputs needs one of its own, so two payments to one address cannot be settled by one output.
    while (at < proposed.length && !equalBytes(must(proposed[at]).script, script)) at++;
    const match = proposed[at];
    demand(match, isPayee ? 'substitution' : 'output-missing');
    if (index === offer.terms.contribution?.outputIndex) contributionSats = Math.max(0, sats - match.sats);
    else demand(match.sats >= sats, isPayee ? 'substitution' : 'output-decreased');
    outputs[at++] = must(offer.unsigned.outputs[index]);
  });
  return { outputs, contributionSats };
}

/** Holds a proposal against the offer. It throws `bad-proposal`, with the broken rule in its details. */
export function checkProposal(offer: Offer, proposal: Psbt, owns: Owns): CheckedProposal {
  const { tx } = proposal;
  const { terms, unsigned } = offer;
  demand(tx.version === unsigned.tx.version, 'version');
  demand(tx.locktime === unsigned.tx.locktime, 'locktime');
  demand(fieldsOf(proposal.global, GLOBAL.xpub).length === 0, 'key-paths');
  const { inputs, weight: inputsWeight } = checkInputs(offer, proposal, owns);
  const { outputs, contributionSats } = checkOutputs(offer, proposal);

  // The fee comes from our own record of our coins, whatever the receiver says of them.
  const psbt = { tx, global: unsigned.global, inputs, outputs };
  const feeSats = statedFeeSats(psbt);
  demand(feeSats !== null && feeSats >= offer.feeSats, 'fee-decreased');
  const addedInputs = tx.inputs.length - unsigned.tx.inputs.length;
  demand(contributionSats <= (terms.contribution?.maxSats ?? 0), 'contribution-over-limit');
  demand(contributionSats <= feeSats - offer.feeSats, 'contribution-not-fee');
  demand(contributionSats <= offer.inputFeeSats * addedInputs, 'contribution-not-inputs');

  // BIP-78 checks the rate after signing. The worst-case size lets us check it before the quorum is troubled.
  const weight = tx.outputs.reduce((sum, { script }) => sum + outputWeight(script), inputsWeight);
  demand(weight <= MAX_STANDARD_WEIGHT, 'size');
  demand(feeSats * 1000 >= terms.minSatPerKvb * vsizeOf(weight), 'fee-rate');

  const payee = must(unsigned.tx.outputs[offer.payeeIndex]);
  const paysPayee = ({ script, sats }: TxOutput): boolean => sats >= payee.sats && equalBytes(script, payee.script);
  return { psbt, addedInputs, contributionSats, substituted: !tx.outputs.some(paysPayee) } as CheckedProposal;
}
