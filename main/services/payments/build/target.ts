import { must, QuorateError } from '../../../../shared/errors';
import { emptyPsbt } from '../../../bitcoin/psbt/psbt';
import { finalFields } from '../../../bitcoin/psbt/values';
import { unsignedOf } from '../../../bitcoin/transaction/transaction';
import type { Reader } from '../../../store/records';
import type { App } from '../../context';
import { listWalletRecords, loadWallet } from '../../wallets/record';
import { readWalletChain } from '../chain-view';
import { judgeStored, type OpenPayment, readPaymentBody } from '../open';
import { findInAnyWallet, listPayments, noSuchPayment, PAYMENTS } from '../records';
import { openReviewer } from '../reviewer';
import { openArrival } from '../store';

/** A version's id, or a txid. */
export interface TargetRef {
  id: string;
  wallet?: string | undefined;
}

const asTxid = (id: string): string | null => (/^[0-9a-f]{64}$/i.test(id) ? id.toLowerCase() : null);

async function spends(app: App, reader: Reader, walletId: string, txid: string): Promise<boolean> {
  if ((await listPayments(reader, walletId)).some((record) => record.txid === txid || record.finalTxid === txid))
    return true;
  const { chain, departed } = await readWalletChain(app, reader, walletId);
  const known = chain.transactions.get(txid) ?? departed.get(txid);
  return known !== undefined && (known.netSats < 0 || known.inputs.some((input) => chain.outputs.has(input)));
}

export async function walletIdOf(app: App, reader: Reader, { id, wallet }: TargetRef): Promise<string> {
  const txid = asTxid(id);
  if (!txid) {
    const record = await findInAnyWallet(reader, PAYMENTS, id);
    if (!record) throw noSuchPayment(id);
    return record.walletId;
  }
  if (wallet) return (await loadWallet(reader, wallet)).record.id;
  const ids: string[] = [];
  for (const record of await listWalletRecords(reader))
    if (await spends(app, reader, record.id, txid)) ids.push(record.id);
  if (ids.length === 1) return must(ids[0]);
  const why = ids.length === 0 ? 'No wallet is known to spend' : 'Several wallets spend';
  throw new QuorateError('no-such-payment', `${why} in the transaction ${txid}. Name the wallet.`);
}

/**
 * Opens the version that a new one is to follow, deleted or not. A transaction that another program made is reviewed
 * like any PSBT from elsewhere, and is not stored until the caller saves it.
 */
export async function openTarget(app: App, reader: Reader, walletId: string, id: string): Promise<OpenPayment> {
  const reviewer = await openReviewer(app, reader, walletId);
  const { book } = reviewer;
  const txid = asTxid(id);
  const record = book.records.find((each) =>
    txid ? !each.blocked && (each.txid === txid || book.find(each.id).version.txid === txid) : each.id === id,
  );
  if (record)
    return judgeStored(reviewer, { record: { ...record, deleted: null }, body: await readPaymentBody(reader, record) });
  if (!txid) throw noSuchPayment(id);
  const tx = await book.transaction(txid);
  if (!tx)
    throw new QuorateError(
      'no-such-payment',
      `This wallet has not seen the transaction ${txid}. Check it, or sync the wallet.`,
    );
  if (!(await spends(app, reader, walletId, txid))) {
    throw new QuorateError(
      'not-replaceable',
      "That transaction spends none of this wallet's coins, so only its sender can replace it. Speed it up with a child that pays for it.",
    );
  }
  const psbt = { ...emptyPsbt(unsignedOf(tx)), inputs: tx.inputs.map(finalFields) };
  return openArrival(reader, reviewer, { psbt, origin: 'imported', label: reviewer.labels.tx(txid) });
}
