import { z } from 'zod';
import { groupDigits } from '../../../shared/amounts';
import { must, QuorateError } from '../../../shared/errors';
import { timeSlice } from '../../bitcoin/time-slice';
import { parseTransaction, type Transaction, txidOf } from '../../bitcoin/transaction/transaction';
import type { Task } from '../task';
import type { Sighting } from '../watch';
import { type Client, hash, hexBytes, type ManyOptions } from './client';
import { Refused, Unproven } from './errors';
import type { History } from './histories';
import { merkleRootOf } from './merkle';
import type { Session } from './session';

export interface Fetched {
  bytes: Buffer;
  transaction: Transaction;
}

/** Twenty of the largest that nodes relay fit in one reply. */
const TRANSACTIONS_AT_ONCE = 20;

const proof = z.object({ pos: z.number().int().min(0), merkle: z.array(hash).max(30) });

export function reporting({ signal, progress }: Task, message: string): ManyOptions {
  return { signal, onProgress: (fraction) => progress?.({ message, fraction }) };
}

function parsedAs(txid: string, bytes: Buffer): Transaction | null {
  try {
    const transaction = parseTransaction(bytes);
    return txidOf(transaction) === txid ? transaction : null;
  } catch (error) {
    if (error instanceof QuorateError) return null;
    throw error;
  }
}

/** Each is checked against its txid. Those that the server does not give are left out. */
export async function fetchTransactions(
  client: Client,
  txids: readonly string[],
  task: Task = {},
): Promise<Map<string, Fetched>> {
  const options = { ...reporting(task, 'Reading transactions'), batchSize: TRANSACTIONS_AT_ONCE };
  const calls = txids.map((txid) => [txid]);
  const found = new Map<string, Fetched>();
  const slice = timeSlice();
  for (const [index, bytes] of (
    await client.tryMany('blockchain.transaction.get', calls, hexBytes, options)
  ).entries()) {
    if (bytes instanceof Refused) continue;
    const txid = must(txids[index]);
    const transaction = parsedAs(txid, bytes);
    if (!transaction) throw new Unproven(client.server, `sent something else as transaction ${txid}`);
    found.set(txid, { bytes, transaction });
    if (slice.due()) await slice.rest();
  }
  return found;
}

/** Where each of the transactions is, once a merkle proof has tied it to a checked header at the height claimed. */
export async function proveMined(
  { client, chain, proofs }: Session,
  claims: History,
  task: Task = {},
): Promise<Omit<Sighting, 'claimed'>[]> {
  const unproven = ({ txid, height }: History[number]): Unproven =>
    new Unproven(client.server, `did not prove that transaction ${txid} is in block ${groupDigits(height)}`, true);
  const heights = claims.map(({ height }) => height);
  const headers = await chain.headersAt(client, heights, task);
  const beyond = claims.find(({ height }) => !headers.has(height));
  if (beyond) throw unproven(beyond);

  const asked = claims.filter(({ txid, height }) => proofs.get(txid)?.hash !== headers.get(height)?.hash);
  const calls = asked.map(({ txid, height }) => [txid, height]);
  const answers = await client.tryMany(
    'blockchain.transaction.get_merkle',
    calls,
    proof,
    reporting(task, 'Checking proofs'),
  );
  const slice = timeSlice();
  for (const [index, answer] of answers.entries()) {
    const claim = must(asked[index]);
    const header = must(headers.get(claim.height));
    if (answer instanceof Refused || merkleRootOf(claim.txid, answer.pos, answer.merkle) !== header.merkleRoot) {
      throw unproven(claim);
    }
    proofs.set(claim.txid, { height: header.height, hash: header.hash, position: answer.pos });
    if (slice.due()) await slice.rest();
  }
  return claims.map(({ txid, height }) => {
    const header = must(headers.get(height));
    return { txid, block: { height, hash: header.hash }, order: must(proofs.get(txid)).position, time: header.time };
  });
}
