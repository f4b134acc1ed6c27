import { Gathering, type Returned } from '../review/gathering';
import { Sighasher } from '../transaction/sighash';
import type { Wallet } from '../wallet';
import { type Challenge, transactionsOf } from './proof';

const FINAL_SEQUENCE = 0xffffffff;

/**
 * Some firmware reads BIP-322's version 0 or sequence 0 as "not given", and signs with a default in its place. This
 * tells such an honest signature from a bad one. It is no proof, and is never kept.
 */
export async function signsRewritten(wallet: Wallet, challenge: Challenge, returned: Returned): Promise<boolean> {
  const { spend, tx } = transactionsOf(wallet, challenge);
  const inputs = tx.inputs.map((input) => ({ ...input, sequence: input.sequence || FINAL_SEQUENCE }));
  const version = tx.version || 2;
  for (const rewritten of [
    { ...tx, version },
    { ...tx, inputs },
    { ...tx, version, inputs },
  ]) {
    const gathering = new Gathering(new Sighasher(rewritten, spend.outputs), [wallet.outputAt(challenge.place)]);
    if ((await gathering.take(returned)).valid > 0) return true;
  }
  return false;
}
