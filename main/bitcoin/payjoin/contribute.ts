import { must } from '../../../shared/errors';
import type { SpendPath } from '../../../shared/policy';
import { emptyPsbt, type Field, type Psbt } from '../psbt/psbt';
import { finalFields } from '../psbt/values';
import type { Random, SpendCoin, Tip } from '../spend/coin';
import { feeSatsFor } from '../spend/fees';
import { blocksUntilOpen, candidatePaths } from '../spend/paths';
import { EMPTY } from '../transaction/bytes';
import { allowsPath, relativeLockOf } from '../transaction/locks';
import { isDataScript } from '../transaction/script';
import { dustLimitSats, signedInputWeight, vsizeOf, weightOf } from '../transaction/size';
import { hasWitness } from '../transaction/transaction';
import type { Satisfaction, Wallet } from '../wallet';
import { ReceiverError, spentFields } from './protocol';
import type { Original } from './receiver';

/** The sender picks the fee rate, so without a cap it could burn the payment on the fee for our coin. */
export const MAX_OWN_FEE_PERCENT = 10;
/** Its `minfeerate` costs it nothing, so that may raise what our coin costs at the original's rate only this many times. */
const MAX_MARKUP = 2;

export interface Choice {
  coin: SpendCoin;
  path: SpendPath;
  /** BIP-78 has every input carry the sender's sequence. */
  sequence: number;
}

export interface Pool {
  coins: readonly SpendCoin[];
  /** Outpoints that an earlier sender has seen. Offering them again shows nothing new. */
  exposed: ReadonlySet<string>;
  tip: Tip;
}

/**
 * A wallet paying alone has no use for an input smaller than its smallest output, so such an input gives a payjoin
 * away (the unnecessary-input heuristic).
 */
function looksOrdinary(original: Original<'unseen'>, coinSats: number): boolean {
  const least = (amounts: number[]): number => amounts.reduce((a, b) => Math.min(a, b));
  const outputs = original.tx.outputs.flatMap(({ script, sats }, index) =>
    isDataScript(script) ? [] : sats + (index === original.payeeIndex ? coinSats : 0),
  );
  return least(outputs) < Math.min(coinSats, least(original.spent.map(({ sats }) => sats)));
}

export function chooseCoin(wallet: Wallet, original: Original<'unseen'>, pool: Pool, random: Random): Choice {
  const { sequence } = must(original.tx.inputs[0]);
  // The sender's sequence may be a relative lock, which then binds our coin too.
  const lock = relativeLockOf(original.tx.version, sequence);
  const age = {
    olderBlocks: lock && 'blocks' in lock ? lock.blocks : null,
    olderSeconds: lock && 'seconds' in lock ? lock.seconds : null,
  };
  for (const path of candidatePaths(wallet).filter((each) => allowsPath(original.tx, sequence, each))) {
    const feeSats = Math.ceil((original.feeSats * vsizeOf(wallet.inputWeight(path.index))) / original.vsize);
    let coins = pool.coins.filter(
      (coin) => coin.sats > feeSats && blocksUntilOpen({ ...path, ...age }, coin, pool.tip) === 0,
    );
    const prefer = (test: (coin: SpendCoin) => boolean): void => {
      const better = coins.filter(test);
      if (better.length > 0) coins = better;
    };
    prefer((coin) => looksOrdinary(original, coin.sats));
    prefer((coin) => pool.exposed.has(coin.outpoint));
    if (coins.length > 0) return { coin: must(coins[random(coins.length)]), path, sequence };
  }
  throw new ReceiverError(
    'unavailable',
    'no-coin-to-add',
    'The wallet has no confirmed coin that it can add to a payjoin.',
  );
}

declare const drafted: unique symbol;

/** The joint transaction, for our quorum to sign. */
export interface Draft {
  readonly [drafted]: true;
  psbt: Psbt;
  inputIndex: number;
  /** The part of the fee that comes out of our output. */
  ownFeeSats: number;
}

/** Splits the fee for our input: the sender pays what it offered and its own checklist allows, and we pay the rest. */
function shareFee(original: Original<'unseen'>, addedWeight: number): { senderSats: number; ownSats: number } {
  const { tx, terms, feeSats, vsize } = original;
  const atRate = (size: number): number => (feeSats * size) / vsize;
  const joinedVsize = vsizeOf(weightOf(tx) + addedWeight);
  const fairSats = Math.ceil(atRate(joinedVsize)) - feeSats;
  const addedSats = Math.max(fairSats, feeSatsFor(joinedVsize, terms.minSatPerKvb) - feeSats);
  if (addedSats > fairSats * MAX_MARKUP) {
    const message = 'The sender asked for a far higher fee rate than it signed for, which this wallet would have paid.';
    throw new ReceiverError('not-enough-money', 'payjoin-too-dear', message);
  }
  const source = terms.contribution && must(tx.outputs[terms.contribution.outputIndex]);
  const senderInputVsize = Math.floor(signedInputWeight(must(tx.inputs[0]), hasWitness(tx)) / 4);
  const limits = [addedSats, terms.contribution?.maxSats ?? 0, Math.floor(atRate(senderInputVsize))];
  const senderSats = source ? Math.max(0, Math.min(...limits, source.sats - dustLimitSats(source.script))) : 0;
  return { senderSats, ownSats: addedSats - senderSats };
}

/** Adds our coin at a random place, and its value to our output. `fields` are what our signers need. */
export function contribute(
  wallet: Wallet,
  original: Original<'unseen'>,
  { coin, path, sequence }: Choice,
  fields: { global: Field[]; input: Field[]; output: Field[] },
  random: Random,
): Draft {
  const { psbt, payeeIndex, terms } = original;
  // Where only one side has witnesses, the other's inputs grow by a byte each, and the marker may be new.
  const witnessWeight = hasWitness(original.tx) ? 1 : 2 + psbt.inputs.length;
  const { senderSats, ownSats } = shareFee(original, wallet.inputWeight(path.index) + witnessWeight);
  if (ownSats * 100 > must(psbt.tx.outputs[payeeIndex]).sats * MAX_OWN_FEE_PERCENT) {
    const message = `Adding a coin at the sender's fee rate would cost over ${MAX_OWN_FEE_PERCENT}% of the payment.`;
    throw new ReceiverError('not-enough-money', 'payjoin-too-dear', message);
  }

  const inputIndex = random(psbt.inputs.length + 1);
  const insert = <T>(items: T[], item: T): T[] => [...items.slice(0, inputIndex), item, ...items.slice(inputIndex)];
  const outputs = psbt.tx.outputs.map(({ script, sats }, index) => {
    if (index === payeeIndex) return { script, sats: sats + coin.sats - ownSats };
    return { script, sats: index === terms.contribution?.outputIndex ? sats - senderSats : sats };
  });
  const input = { txid: coin.txid, vout: coin.vout, sequence, scriptSig: EMPTY, witness: [] };
  const joint: Psbt = {
    tx: { ...psbt.tx, inputs: insert(psbt.tx.inputs, input), outputs },
    global: fields.global,
    inputs: insert(psbt.inputs.map(spentFields), fields.input),
    outputs: outputs.map((_, index) => (index === payeeIndex ? fields.output : [])),
  };
  return { psbt: joint, inputIndex, ownFeeSats: ownSats } as Draft;
}

/** The reply: our input finalised, and nothing else about our wallet. */
export function proposalOf({ psbt, inputIndex }: Pick<Draft, 'psbt' | 'inputIndex'>, satisfaction: Satisfaction): Psbt {
  const proposal = emptyPsbt(psbt.tx);
  proposal.inputs[inputIndex] = [...spentFields(must(psbt.inputs[inputIndex])), ...finalFields(satisfaction)];
  return proposal;
}
