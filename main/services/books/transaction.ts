import type { TransactionPart, TransactionView } from '../../../shared/api/chain';
import { QuorateError } from '../../../shared/errors';
import { scriptToAddress } from '../../bitcoin/address';
import { parseTransaction } from '../../bitcoin/transaction/transaction';
import type { App } from '../context';
import { readRawTransactions } from '../sync/raw-transactions';
import { openWallet } from '../wallets/record';
import { type Books, entryOf, linesOf, openBooks } from './lines';

function partOf(
  { state, labels }: Books,
  outpoint: string,
  seen?: Pick<TransactionPart, 'address' | 'sats'>,
): TransactionPart {
  const coin = state.outputs.get(outpoint);
  const { address = null, sats = null } = coin ?? seen ?? {};
  const named = address ? labels.address(address) || labels.contact(address) : '';
  return { outpoint, address, sats, ours: coin?.place.branch ?? null, label: coin ? labels.coin(coin) : named };
}

export async function showTransaction(app: App, ref: string, txid: string): Promise<TransactionView> {
  const { record } = await openWallet(app, ref);
  const books = await openBooks(app, record.id);
  const known = books.state.transactions.get(txid);
  const line = known ?? linesOf(books).find((each) => each.txid === txid);
  if (!line) {
    throw new QuorateError(
      'no-such-transaction',
      "That transaction is not in this wallet's history. It may have been replaced by another.",
    );
  }
  const raw = (await app.store.read((reader) => readRawTransactions(reader, record.id, [txid]))).get(txid);
  // Of a coin that a pruned node found, only our own outputs are known.
  const outputs = raw
    ? parseTransaction(raw).outputs.map(({ script, sats }, vout) => ({
        vout,
        sats,
        address: scriptToAddress(script, app.network) ?? null,
      }))
    : line.outputs;
  const vsize = known?.vsize || null;
  return {
    ...entryOf(books, line),
    inputs: ((known ?? books.departed.get(txid))?.inputs ?? []).map((outpoint) => partOf(books, outpoint)),
    outputs: outputs.map((output) => partOf(books, `${txid}:${output.vout}`, output)),
    vsize,
    feeRateSatPerVb: vsize && line.feeSats !== null ? line.feeSats / vsize : null,
  };
}
