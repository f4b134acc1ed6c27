import { formatSats, groupDigits } from '../../../shared/amounts';
import type { ReviewOutput } from '../../../shared/api/payments';
import { must } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import type { Network } from '../../../shared/networks';
import type { Branch } from '../../../shared/policy';
import { scriptKind, scriptToAddress } from '../address';
import type { Psbt } from '../psbt/psbt';
import { originsOf } from '../psbt/values';
import { timeSlice } from '../time-slice';
import { isDataScript } from '../transaction/script';
import { dustLimitSats } from '../transaction/size';
import type { TxOutput } from '../transaction/transaction';
import type { DerivedOutput } from '../wallet';
import type { JudgedInput } from './inputs';
import type { Knowledge } from './knowledge';
import { MAX_INDEX_GAP, type Ownership } from './ownership';
import { isSingleKeyReceipt } from './single-key';

export interface JudgedOutput extends TxOutput {
  address: string | null;
  role: ReviewOutput['role'];
  own: DerivedOutput | null;
  /** Not ours, yet it names our cosigners, whose devices could take it for change. */
  claimed: boolean;
}

/** A search derives every script on its way, so an input at a far index must not send it that far. */
const MAX_SEARCH_FROM = 20_000;
/** No wallet that we could restore has come further, so an input past this was planted there. */
const MAX_VOUCHING_INDEX = 100_000;

/**
 * Only before the first sync do the inputs say how far the wallet has got. After it they do not count: an attacker
 * could pay a far address of ours, and then spend that coin to make change beside it look near.
 */
function lastUsedOf(inputs: readonly JudgedInput[], { tip, lastUsed }: Knowledge): Record<Branch, number> {
  if (tip) return lastUsed;
  const highest = inputs
    .map(({ own }) => own?.place.index ?? -1)
    .reduce((most, index) => (index > MAX_VOUCHING_INDEX ? most : Math.max(most, index)), -1);
  return { receive: Math.max(lastUsed.receive, highest), change: Math.max(lastUsed.change, highest) };
}

function roleOf(script: Uint8Array, own: DerivedOutput | null): ReviewOutput['role'] {
  if (own) return own.place.branch === 'change' ? 'change' : 'self';
  return isDataScript(script) ? 'data' : 'payment';
}

function amountFindings({ sats, script, role, address }: JudgedOutput, outputIndex: number): Finding[] {
  const findings: Finding[] = [];
  const name = `Output ${outputIndex + 1}`;
  if (sats < dustLimitSats(script)) {
    const message = `${name} is only ${formatSats(sats)}. Nodes do not relay less than ${formatSats(dustLimitSats(script))} to such an address, so the payment may never confirm.`;
    findings.push({ code: 'dust-output', severity: 'warn', message, outputIndex });
  }
  const kind = scriptKind(script);
  if (kind === 'anchor' || kind === 'future-segwit') {
    const what =
      kind === 'anchor' ? 'an anchor, which needs no key' : 'a kind of address for which Bitcoin has no rules yet';
    const message = `${name} sends ${formatSats(sats)} to ${what}. Anyone could take the money. Ask the recipient for another address.`;
    findings.push({ code: 'unknown-script', severity: 'warn', message, outputIndex });
  }
  if (sats > 0 && !address) {
    const message =
      role === 'data'
        ? `${name} destroys ${formatSats(sats)}: nobody can ever spend a data output.`
        : `${name} sends ${formatSats(sats)} to a script that has no address. Go on only if you know who can spend it.`;
    findings.push({ code: 'no-address', severity: 'warn', message, outputIndex });
  }
  return findings;
}

function repeatFindings(outputs: readonly JudgedOutput[]): Finding[] {
  const firsts = new Map<string, number>();
  return outputs.flatMap(({ address, role }, outputIndex): Finding[] => {
    if (!address || role === 'change') return [];
    const first = firsts.get(address) ?? outputIndex;
    firsts.set(address, first);
    if (first === outputIndex) return [];
    const message = `${address} is paid twice in this payment, by outputs ${first + 1} and ${outputIndex + 1}. Check that no row was repeated by mistake.`;
    return [{ code: 'repeated-recipient', severity: 'warn', message, outputIndex }];
  });
}

export async function judgeOutputs(
  psbt: Psbt,
  inputs: readonly JudgedInput[],
  ownership: Ownership,
  knowledge: Knowledge,
  network: Network,
): Promise<{ outputs: JudgedOutput[]; findings: Finding[] }> {
  const lastUsed = lastUsedOf(inputs, knowledge);
  const searchFrom = (branch: Branch): number =>
    Math.max(knowledge.lastUsed[branch], Math.min(lastUsed[branch], MAX_SEARCH_FROM));
  const from = { receive: searchFrom('receive'), change: searchFrom('change') };
  const outputs: JudgedOutput[] = [];
  const findings: Finding[] = [];
  const slice = timeSlice();
  for (const [outputIndex, { script, sats }] of psbt.tx.outputs.entries()) {
    const origins = originsOf(must(psbt.outputs[outputIndex]), 'output');
    const own = ownership.byHint(script, origins) ?? (await ownership.bySearch(script, from));
    const claimed = !own && ownership.isClaimedBy(origins);
    const output = { script, sats, own, claimed, address: scriptToAddress(script, network), role: roleOf(script, own) };
    const name = `Output ${outputIndex + 1}`;
    if (claimed && !isSingleKeyReceipt(script, origins, ownership.accountPaths)) {
      const message = `${name} is dressed up as this wallet's change, but its address is not this wallet's: ${formatSats(sats)} would leave it. Do not sign. To pay another wallet with the same cosigners, make the payment here.`;
      findings.push({ code: 'false-change', severity: 'block', message, outputIndex });
    }
    if (own && own.place.index > Math.max(lastUsed[own.place.branch], 0) + MAX_INDEX_GAP) {
      const message = `${name} goes to this wallet's address number ${groupDigits(own.place.index)}, so far past those in use that no wallet would find the money. Do not sign; if the wallet has really come that far, sync it first.`;
      findings.push({ code: 'distant-change', severity: 'block', message, outputIndex });
    }
    findings.push(...amountFindings(output, outputIndex));
    outputs.push(output);
    if (slice.due()) await slice.rest();
  }
  return { outputs, findings: findings.concat(repeatFindings(outputs)) };
}
