import { totalSats } from '../../../shared/amounts';
import type { Review } from '../../../shared/api/payments';
import type { Known } from '../../bitcoin/payment/advice';
import { cancels, type Member, type Payout } from '../../bitcoin/payment/grouping';
import { type ChainView, obstaclesOf } from '../../bitcoin/payment/lineage';
import { txidOf, unsignedOf } from '../../bitcoin/transaction/transaction';
import type { WalletChain } from './chain-view';
import type { Outline, PaymentRecord } from './records';

/** A version of a payment: one of our records, or a transaction that another program made in its place. */
export interface PaymentVersion extends Known {
  record: PaymentRecord | null;
  /** On the chain, as far as that is known. */
  txid: string;
  origin: Review['origin'];
  outline: Outline;
}

export interface Entry extends Member {
  record: PaymentRecord;
  outline: Outline;
  seenTxid: string | null;
}

/**
 * Someone else may have finished it with other signatures, which gives a P2SH payment another txid. `unsignedIds` has
 * the unsigned id of transactions that need not be read to learn it, such as the version that replaced this one.
 */
export async function seenTxidOf(
  { chain, transaction }: WalletChain,
  record: PaymentRecord,
  unsignedIds?: ReadonlyMap<string, string>,
): Promise<string | null> {
  const own = [record.finalTxid, record.txid].find((txid) => txid !== null && chain.transactions.has(txid));
  if (own) return own;
  const spender = chain.spentBy.get(record.outpoints[0] ?? '');
  if (!spender || chain.transactions.get(spender)?.inputs.join() !== record.outpoints.join()) return null;
  if ((unsignedIds?.get(spender) ?? record.txid) !== record.txid) return null;
  const tx = await transaction(spender);
  return tx && txidOf(unsignedOf(tx)) === record.txid ? spender : null;
}

export function entryOf(record: PaymentRecord, outline: Outline, seenTxid: string | null): Entry {
  const { id, paymentId, replaces, origin, blocked, outpoints: inputs } = record;
  return { id, paymentId, replaces, origin, blocked, inputs, payouts: outline.payouts, record, outline, seenTxid };
}

export function versionOf(entry: Entry, siblings: readonly Entry[], { chain, departed }: WalletChain): PaymentVersion {
  const { record, seenTxid, origin, inputs } = entry;
  // A cosigner may have sent it by a larger path than ours. The txid and the fee are the same, and the rate is lower.
  const vsize = Math.max(entry.outline.vsize, chain.transactions.get(seenTxid ?? '')?.vsize ?? 0);
  const outline = { ...entry.outline, vsize };
  const txid = seenTxid ?? record.finalTxid ?? record.txid;
  const shown = record.deleted === null || (record.deleted === 'unseen' && seenTxid !== null);
  return {
    id: shown ? record.id : null,
    record,
    txid,
    origin,
    outline,
    inputs,
    seenTxid,
    createdAt: record.createdAt,
    pays: !cancels(entry, siblings),
    complete: record.finalTxid !== null,
    sent: seenTxid !== null || (record.broadcastAt ?? record.attemptedAt) !== null || departed.has(txid),
    acceptedAt: record.broadcastAt,
  };
}

/** Exactly; or, where it spends all the same coins as a fee bump does, whatever the amounts. */
function paysAs(version: PaymentVersion, inputs: readonly string[], payouts: readonly Payout[]): boolean {
  const spent = new Set(inputs);
  const bumps = version.inputs.every((input) => spent.has(input));
  const key = ({ address, sats }: Payout): string => (bumps ? address : `${address} ${sats}`);
  const given = new Set(payouts.map(key));
  const owed = version.outline.payouts;
  return owed.length > 0 && owed.every((payout) => payout.address !== '' && given.has(key(payout)));
}

/**
 * Of a payjoin that we receive, the other version is the sender's own payment to us. The sender can put any transaction in
 * its place, so it counts only if it brings what the payjoin would: the joint output, less the coin that we added.
 */
function bringsAs({ inputs, outline }: PaymentVersion, outputs: readonly Payout[], { chain }: WalletChain): boolean {
  const addedSats = totalSats(inputs.flatMap((input) => chain.outputs.get(input) ?? []));
  const brought = outputs.filter(({ address }) => outline.payouts.some((payout) => payout.address === address));
  const joint = outline.payouts.filter(({ address }) => brought.some((output) => output.address === address));
  const jointSats = Math.max(0, ...joint.map(({ sats }) => sats));
  return jointSats > addedSats && totalSats(brought) >= jointSats - addedSats;
}

/**
 * A cosigner may speed a payment up in another program. What that sent is a version too, or its confirmation would read
 * as "void", and invite a second payment. `recorded` holds the txids of all our own records.
 */
export async function outsideVersions(
  versions: readonly PaymentVersion[],
  walletChain: WalletChain,
  {
    view,
    recorded,
    departedBy,
  }: { view: ChainView; recorded: ReadonlySet<string>; departedBy: ReadonlyMap<string, string[]> },
): Promise<PaymentVersion[]> {
  const found = new Map<string, PaymentVersion>();
  for (const version of versions) {
    if (!version.pays) continue;
    const rivals = version.seenTxid ? [] : obstaclesOf(version.inputs, view).rivals.map(({ txid }) => txid);
    for (const txid of new Set([...rivals, ...version.inputs.flatMap((input) => departedBy.get(input) ?? [])])) {
      const present = walletChain.chain.transactions.get(txid);
      const known = present ?? walletChain.departed.get(txid);
      if (!known || recorded.has(txid) || found.has(txid)) continue;
      const continues =
        version.origin === 'payjoin-receive'
          ? known.netSats > 0 && bringsAs(version, known.outputs, walletChain)
          : paysAs(version, known.inputs, await walletChain.payoutsOf(txid));
      if (!continues) continue;
      found.set(txid, {
        id: null,
        record: null,
        txid,
        origin: 'imported',
        outline: {
          ...version.outline,
          changeIndexes: [],
          feeSats: present?.feeSats ?? null,
          vsize: present?.vsize ?? 1,
        },
        inputs: known.inputs,
        seenTxid: present ? txid : null,
        createdAt: Math.max(known.time * 1000, version.createdAt),
        pays: true,
        complete: true,
        sent: true,
        acceptedAt: null,
      });
    }
  }
  return [...found.values()];
}
