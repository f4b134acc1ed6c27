import { outpointOf } from '../../bitcoin/transaction/transaction';
import { Refused, Unproven } from './errors';
import { historySchema, scriptHashOf } from './histories';
import { fetchTransactions, proveMined } from './proofs';
import type { Session } from './session';

/** A stranger decides how many inputs there are, and how busy their addresses. */
const MAX_INPUTS = 10;
const MAX_CANDIDATES = 40;

/** Whether the server can prove that a block holds another transaction that spends the outpoint. */
async function isTaken(session: Session, outpoint: string, loser: string): Promise<boolean> {
  const { client } = session;
  const parent = outpoint.slice(0, 64);
  const coin = (await fetchTransactions(client, [parent])).get(parent)?.transaction.outputs[Number(outpoint.slice(65))];
  if (!coin) return false;
  const [history] = await client.tryMany(
    'blockchain.scripthash.get_history',
    [[scriptHashOf(coin.script)]],
    historySchema,
  );
  if (!history || history instanceof Refused) return false;
  const mined = history
    .filter(({ txid, height }) => height > 0 && txid !== parent && txid !== loser)
    .slice(-MAX_CANDIDATES);
  const found = await fetchTransactions(
    client,
    mined.map(({ txid }) => txid),
  );
  const winner = mined.find(({ txid }) =>
    found.get(txid)?.transaction.inputs.some((input) => outpointOf(input) === outpoint),
  );
  if (!winner) return false;
  try {
    await proveMined(session, [winner]);
    return true;
  } catch (error) {
    if (error instanceof Unproven && error.mayBeTiming) return false;
    throw error;
  }
}

export async function ruledOut(
  session: Session,
  transactions: readonly { txid: string; inputs: readonly string[] }[],
): Promise<Set<string>> {
  const losers = new Set<string>();
  for (const { txid, inputs } of transactions) {
    for (const outpoint of inputs.slice(0, MAX_INPUTS)) {
      if (!losers.has(txid) && (await isTaken(session, outpoint, txid))) losers.add(txid);
    }
  }
  return losers;
}
