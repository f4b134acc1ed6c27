import { echoAmount, formatFeeRate, formatSats, groupDigits, totalSats } from '../../../shared/amounts';
import { QuorateError } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import type { SpendPath } from '../../../shared/policy';
import type { Wallet } from '../wallet';
import type { SpendCoin } from './coin';
import { type Costs, costsOf, type Eviction } from './costs';
import { ancestorShortfallSats, feeSatsFor, type Mempool } from './fees';
import { worthSpending } from './groups';
import { checkRecipients, fixedSats, type Recipient, settleAmounts } from './recipients';
import { type Goal, leftoverSats, type Selection, selectCoins } from './select';

export interface SpendRequest {
  recipients: readonly Recipient[];
  satPerKvb: number;
  /** Spent whatever else is. */
  required: readonly SpendCoin[];
  /** Selection adds from these. */
  pool: readonly SpendCoin[];
  /** An OP_RETURN output's script. */
  dataScript?: Uint8Array | undefined;
  mempool: Mempool;
  evicts?: Eviction | undefined;
}

/** The coins and amounts of a payment. Its change address and its order are still open. */
export interface Plan {
  path: SpendPath;
  coins: SpendCoin[];
  /** In the order of the request's recipients. */
  payments: { script: Uint8Array; sats: number }[];
  dataScript: Uint8Array | undefined;
  /** Zero when there is no change output. */
  changeSats: number;
  feeSats: number;
  vsize: number;
  findings: Finding[];
}

export function costsFor(wallet: Wallet, path: SpendPath, request: SpendRequest): Costs {
  return costsOf({
    ...request,
    inputWeight: wallet.inputWeight(path.index),
    segwit: wallet.scriptType !== 'p2sh',
    outputScripts: [
      ...request.recipients.map(({ script }) => script),
      ...(request.dataScript ? [request.dataScript] : []),
    ],
    // Every address of a wallet is as long as any other.
    changeScript: wallet.scriptAt({ branch: 'change', index: 0 }),
  });
}

function insufficientFunds(goal: Goal, coins: readonly SpendCoin[], costs: Costs): QuorateError {
  const availableSats = totalSats(coins);
  const feeSats = goal.recipientsPay ? 0 : costs.feeSats(coins, goal.needsChange);
  const neededSats = goal.paidSats + feeSats + (goal.needsChange ? costs.minChangeSats : 0);
  const message =
    coins.length === 0
      ? 'The wallet has no coin that is worth spending at this fee rate. Sync it, or receive some bitcoin first.'
      : `This payment needs ${echoAmount(neededSats)} with its fee, and the coins that it can use hold ` +
        `${echoAmount(availableSats)}. Lower the amount or the fee rate.`;
  return new QuorateError('insufficient-funds', message, { details: { neededSats, availableSats } });
}

function checkSize({ coins, withChange }: Selection, costs: Costs): void {
  const coinsThatFit = costs.maxInputs(withChange);
  if (coins.length <= coinsThatFit) return;
  const vsize = costs.vsize(coins.length, withChange);
  const advice =
    coinsThatFit === 0
      ? 'No coins fit beside this many recipients: split the batch.'
      : `It needs ${groupDigits(coins.length)} coins and ${groupDigits(coinsThatFit)} fit: pay less, choose fewer coins, or split it.`;
  throw new QuorateError(
    'too-large',
    `This transaction would be ${groupDigits(vsize)} vB, and nodes relay at most 100,000 vB. ${advice}`,
    { details: { vsize, coinCount: coins.length, coinsThatFit } },
  );
}

/** Why the fee is above what the rate alone gives. */
function feeFindings(request: SpendRequest, selection: Selection, costs: Costs, feeSats: number): Finding[] {
  const { satPerKvb, mempool } = request;
  const neededSats = costs.feeSats(selection.coins, selection.withChange);
  const forAncestors = ancestorShortfallSats(selection.coins, mempool, satPerKvb);
  const atRate = feeSatsFor(costs.vsize(selection.coins.length, selection.withChange), satPerKvb);
  const notes: [string, number, string][] = [
    ['dust-change', feeSats - neededSats, 'left over, too little to be worth a change output'],
    ['ancestor-fee', forAncestors, `to bring its unconfirmed parents up to ${formatFeeRate(satPerKvb / 1000)}`],
    ['replacement-fee', neededSats - atRate - forAncestors, 'more than its rate gives, to outbid what it replaces'],
  ];
  return notes
    .filter(([, sats]) => sats > 0)
    .map(([code, sats, why]) => ({ code, severity: 'info', message: `The fee includes ${formatSats(sats)} ${why}.` }));
}

/** Plans a payment on one path. The caller has checked that the path is open for every coin given. */
export function planOnPath(wallet: Wallet, path: SpendPath, request: SpendRequest): Plan {
  const { recipients, required } = request;
  checkRecipients(recipients);
  const costs = costsFor(wallet, path, request);
  const pool = worthSpending(request.pool, costs);
  const takesAll = recipients.some(({ sats }) => sats === 'max');
  const goal: Goal = {
    paidSats: fixedSats(recipients),
    recipientsPay: !takesAll && recipients.some(({ paysFee }) => paysFee),
    needsChange: recipients.length === 0,
    required,
  };

  const everything = { coins: required.concat(pool), withChange: false };
  const selection = takesAll ? everything : selectCoins(goal, pool, costs);
  if (!selection?.coins.length) throw insufficientFunds(goal, everything.coins, costs);
  checkSize(selection, costs);
  const leftover = leftoverSats(goal, costs, selection);
  if (leftover < 0) throw insufficientFunds(goal, everything.coins, costs);

  const changeSats = selection.withChange ? leftover : 0;
  // With no change, the leftover is the first to go to the fee, and the recipients who pay it make up the rest.
  const owedSats = costs.feeSats(selection.coins, selection.withChange) - (leftover - changeSats);
  const payments = settleAmounts(recipients, leftover, goal.recipientsPay ? Math.max(0, owedSats) : 0);
  const feeSats = totalSats(selection.coins) - totalSats(payments) - changeSats;
  return {
    path,
    coins: selection.coins,
    payments,
    dataScript: request.dataScript,
    changeSats,
    feeSats,
    vsize: costs.vsize(selection.coins.length, selection.withChange),
    findings: feeFindings(request, selection, costs, feeSats),
  };
}
