import { formatSats } from '../../../shared/amounts';
import { must } from '../../../shared/errors';
import type { Psbt } from '../psbt/psbt';
import { sameOutput, statedFeeSats, statedOutputs } from '../psbt/spent';
import { extractTransaction } from '../psbt/values';
import { equalBytes } from '../transaction/bytes';
import { vsizeOf, weightOf } from '../transaction/size';
import { outpointOf, type Transaction, type TxOutput } from '../transaction/transaction';
import type { Owns } from './proposal';
import { ReceiverError, type Terms } from './protocol';

type Stage = 'read' | 'broadcastable' | 'foreign' | 'unseen';

declare const stage: unique symbol;

/** A sender's transaction. Each check takes the stage before it and gives the next, so none can be skipped. */
export interface Original<S extends Stage> {
  readonly [stage]: S;
  psbt: Psbt;
  /** Signed. */
  tx: Transaction;
  terms: Terms;
  outpoints: string[];
  spent: TxOutput[];
  /** The output that pays us. */
  payeeIndex: number;
  feeSats: number;
  vsize: number;
}

function advance<S extends Stage>(original: Omit<Original<Stage>, typeof stage>): Original<S> {
  return original as Original<S>;
}

export function rejected(code: string, why: string): ReceiverError {
  return new ReceiverError('original-psbt-rejected', code, `A sender's transaction was turned down: ${why}.`);
}

/** Checks that the original is whole, and pays what was asked for. */
export function readOriginal(psbt: Psbt, terms: Terms, asked: TxOutput): Original<'read'> {
  const tx = extractTransaction(psbt);
  if (!tx) throw rejected('bad-original', 'it is not fully signed');
  const feeSats = statedFeeSats(psbt);
  if (feeSats === null) throw rejected('bad-original', 'it does not say truly what each input spends');
  const payeeIndex = tx.outputs.findIndex(({ script, sats }) => sats >= asked.sats && equalBytes(script, asked.script));
  if (payeeIndex < 0) throw rejected('bad-original', `it does not pay the ${formatSats(asked.sats)} asked for`);

  // An offer to pay from an output that is ours, or that does not exist, is ignored.
  const source = terms.contribution && tx.outputs[terms.contribution.outputIndex];
  const contribution = source && !equalBytes(source.script, asked.script) ? terms.contribution : null;
  return advance({
    psbt,
    tx,
    terms: { ...terms, contribution },
    outpoints: tx.inputs.map(outpointOf),
    spent: statedOutputs(psbt).map(({ output }) => must(output)),
    payeeIndex,
    feeSats,
    vsize: vsizeOf(weightOf(tx)),
  });
}

/** An original that could not be broadcast would let a sender see our coins at no cost. */
export function checkBroadcastable(
  original: Original<'read'>,
  node: { accepts: boolean; coins: ReadonlyMap<string, TxOutput> },
): Original<'broadcastable'> {
  if (!node.accepts) throw rejected('original-not-broadcastable', 'the node would not accept it');
  // An overstated coin overstates the fee rate that we match. Signatures cannot tell: a legacy one covers no amount.
  const isTrue = (outpoint: string, index: number): boolean => {
    const coin = node.coins.get(outpoint);
    return coin !== undefined && sameOutput(coin, must(original.spent[index]));
  };
  if (!original.outpoints.every(isTrue)) throw rejected('bad-original', 'it does not say truly what each input spends');
  return advance(original);
}

/** Signing our added coin would also sign any coin of ours that the sender slipped in. */
export function checkForeign(original: Original<'broadcastable'>, owns: Owns): Original<'foreign'> {
  if (original.outpoints.some((outpoint, index) => owns(outpoint, must(original.spent[index]).script))) {
    throw rejected('original-spends-ours', 'it spends a coin of this wallet');
  }
  return advance(original);
}

/** One coin, offered again and again, could otherwise draw out each of ours in turn. */
export function checkUnseen(original: Original<'foreign'>, seen: (outpoint: string) => boolean): Original<'unseen'> {
  if (original.outpoints.some(seen)) throw rejected('original-seen-before', 'one of its coins was offered before');
  return advance(original);
}
