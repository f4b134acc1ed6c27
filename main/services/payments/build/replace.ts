import type { Review } from '../../../../shared/api/payments';
import { must, QuorateError } from '../../../../shared/errors';
import type { Place } from '../../../../shared/policy';
import { ancestry } from '../../../bitcoin/spend/fees';
import type { Plan } from '../../../bitcoin/spend/plan';
import { type Original, planBump, planCancel, replacementFloorSatPerKvb } from '../../../bitcoin/spend/replace';
import { mempoolEntry } from '../../../chain/core/mempool';
import { isNodeProblem } from '../../../chain/errors';
import type { Reader } from '../../../store/records';
import type { App, Call } from '../../context';
import { connectNode } from '../../node/connection';
import { type ChainState, chainState } from '../../sync/state';
import { trySync } from '../../sync/sync';
import { openPayment } from '../open';
import { findPayment } from '../records';
import { draftPayment, type Intent } from './draft';
import { type Funds, freeCoins, loadFunds, withFreeCoins } from './funds';
import { checkedRate, nodeMinimums } from './rates';

interface ReplaceInput {
  id: string;
  feeRateSatPerVb: number;
}

/** What is asked of the node first, because no transaction of the store may wait for it. */
interface NodeView {
  walletId: string;
  incrementalSatPerKvb: number;
  /** Of the transactions that would be evicted, with the recipients' own children, which the wallet does not see. */
  evictedFeeSats: number;
}

interface Replaced {
  original: Original;
  review: Review;
  change: Place | null;
  /** How many of the wallet's transactions build on it. */
  descendants: number;
}

function rivalsOf(chain: ChainState, outpoints: readonly string[]): Set<string> {
  return new Set(outpoints.flatMap((outpoint) => chain.spentBy.get(outpoint) ?? []));
}

async function askNode(app: App, id: string, { signal }: Call): Promise<NodeView> {
  const { walletId, outpoints } = await app.store.read((reader) => findPayment(reader, id));
  const view = { walletId, ...(await nodeMinimums(app)), evictedFeeSats: 0 };
  try {
    const node = await connectNode(app, { signal, patient: false });
    await trySync(app, walletId);
    for (const txid of rivalsOf(await chainState(app, walletId), outpoints)) {
      view.evictedFeeSats += (await mempoolEntry(node, txid))?.descendantFeeSats ?? 0;
    }
  } catch (error) {
    // Offline, the last sync has to do. The node has its say at the broadcast.
    if (!isNodeProblem(error)) throw error;
  }
  return view;
}

function cannotReplace(why: string): QuorateError {
  return new QuorateError('not-replaceable', `This payment cannot be replaced: ${why}.`);
}

async function readOriginal(
  app: App,
  reader: Reader,
  { chain, mempool }: Funds,
  id: string,
  node: NodeView,
): Promise<Replaced> {
  const { review, judgement } = await openPayment(app, reader, id);
  const ours = review.inputs.filter((input) => input.ours).map((input) => input.outpoint);
  const rivals = [...rivalsOf(chain, ours)].map((txid) => must(chain.transactions.get(txid)));
  if (review.status === 'confirmed') throw cannotReplace('it is already confirmed');
  if (rivals.some(({ height }) => height !== null))
    throw cannotReplace('a confirmed transaction has spent one of its coins');
  // A replacement would come out of review clean, and so pass off a forged output as a payment of our own making.
  if (review.findings.some(({ severity }) => severity === 'block'))
    throw cannotReplace('its review has a blocking finding');
  if (review.origin === 'payjoin-receive')
    throw cannotReplace('it pays this wallet, and undoing it would lose that money');
  const coins = ours.flatMap((outpoint) => chain.outputs.get(outpoint) ?? []);
  if (coins.length === 0 || coins.length < ours.length || review.feeSats === null) {
    throw cannotReplace('the wallet does not know all of its coins. Sync the wallet');
  }

  const evicted = [...mempool].filter(([txid]) => {
    const family = ancestry([txid], mempool);
    return rivals.some((rival) => family.has(rival.txid));
  });
  const evictedFeeSats = evicted.reduce((sum, [, { feeSats }]) => sum + (feeSats ?? 0), 0);
  const rates = [review, ...rivals].map(({ feeSats, vsize }) => Math.floor(((feeSats ?? 0) * 1000) / vsize));
  const outputs = review.outputs.map((output, index) => ({ ...output, ...must(judgement.psbt.tx.outputs[index]) }));
  const [change] = outputs.filter(({ role }) => role === 'change').sort((a, b) => b.sats - a.sats);
  const data = outputs.find(({ role, sats }) => role === 'data' && sats === 0);
  const original = {
    coins,
    payments: outputs
      .filter((output) => output !== change && output !== data)
      .map(({ script, sats }) => ({ script, sats })),
    dataScript: data?.script,
    pathIndex: review.pathIndex,
    vsize: review.vsize,
    rivalSatPerKvb: Math.max(...rates),
    evicts: {
      feeSats: Math.max(review.feeSats, evictedFeeSats, node.evictedFeeSats),
      incrementalSatPerKvb: node.incrementalSatPerKvb,
    },
  };
  return { original, review, change: change?.place ?? null, descendants: evicted.length - rivals.length };
}

function replacement({ review, change, descendants }: Replaced, plan: Plan, origin: Intent['origin']): Intent {
  const undone = descendants === 1 ? 'a later transaction' : `${descendants} later transactions`;
  const message = `Replacing this payment also undoes ${undone} of this wallet, built on its change. Once this one is confirmed, and not before, pay again whatever is still owed.`;
  if (descendants > 0) plan.findings.push({ code: 'evicts-descendants', severity: 'warn', message });
  const caution =
    origin === 'cancel'
      ? 'That payment can still go through until this one is confirmed, so do not pay its recipients again before then.'
      : 'Only one of the two can confirm, and either pays the recipients: if this one fails, check that one before you pay again.';
  plan.findings.push({ code: 'replaces', severity: 'info', message: `This replaces payment ${review.id}. ${caution}` });
  const labelled = review.outputs.flatMap(({ address, label }) => (address && label ? [[address, label]] : []));
  // Only one version can confirm, so they share a change address, and leave no gap in the wallet's.
  return { plan, origin, label: review.label, replaces: review.id, change, outputLabels: Object.fromEntries(labelled) };
}

export async function replacementFloor(
  app: App,
  { id }: { id: string },
  call: Call,
): Promise<{ feeRateSatPerVb: number }> {
  const node = await askNode(app, id, call);
  const { relaySatPerKvb } = await nodeMinimums(app);
  const { original } = await app.store.read(async (reader) =>
    readOriginal(app, reader, await loadFunds(app, reader, node.walletId), id, node),
  );
  return { feeRateSatPerVb: Math.max(relaySatPerKvb, replacementFloorSatPerKvb(original)) / 1000 };
}

export async function bump(app: App, input: ReplaceInput & { reducePayment: boolean }, call: Call): Promise<Review> {
  const satPerKvb = await checkedRate(app, input.feeRateSatPerVb);
  const node = await askNode(app, input.id, call);
  return draftPayment(app, node.walletId, async (funds, writer) => {
    const old = await readOriginal(app, writer, funds, input.id, node);
    if (old.review.inputs.some(({ ours }) => !ours)) {
      throw cannotReplace("it spends someone else's coins too. Speed it up with a child that pays for it");
    }
    const means = { pool: freeCoins(funds), reducePayment: input.reducePayment };
    const plan = planBump(funds.wallet, old.original, { ...funds, satPerKvb }, means);
    return replacement(old, plan, 'bump');
  });
}

export async function cancel(app: App, input: ReplaceInput, call: Call): Promise<Review> {
  const satPerKvb = await checkedRate(app, input.feeRateSatPerVb);
  const node = await askNode(app, input.id, call);
  return draftPayment(app, node.walletId, async (funds, writer) => {
    const old = await readOriginal(app, writer, funds, input.id, node);
    const plan = withFreeCoins(funds, (pool) => planCancel(funds.wallet, old.original, { ...funds, satPerKvb }, pool));
    const label = old.review.label ? `Cancellation of ${old.review.label}`.slice(0, 1000) : 'Cancellation';
    return { ...replacement(old, plan, 'cancel'), label };
  });
}
