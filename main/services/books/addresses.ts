import type { AddressView, ListedAddress } from '../../../shared/api/wallets';
import { must } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import { timeSlice } from '../../bitcoin/time-slice';
import type { App } from '../context';
import { loadLabels, setLabel } from '../labels/store';
import { readChainState } from '../sync/state';
import { widenWatch } from '../sync/sync';
import { disputeFindings, openDisputes } from '../wallets/disputes';
import { nextIndexes, revealIndex } from '../wallets/indexes';
import { loadWallet } from '../wallets/record';
import { replacedFindings } from '../wallets/replaced';
import { readReceipts } from './receipts';
import { fold, searchWords } from './search';
import { unsyncedFindings } from './unsynced';

export async function receive(app: App, ref: string, label = ''): Promise<AddressView & { findings: Finding[] }> {
  const { walletId, ...fresh } = await app.store.write(async (writer) => {
    const { record, wallet } = await loadWallet(writer, ref);
    const index = await revealIndex(writer, record.id, 'receive');
    const address = wallet.addressAt({ branch: 'receive', index });
    if (label) await setLabel(writer, record.id, 'addr', address, label);
    const disputed = disputeFindings(record, await openDisputes(writer, record.id));
    return {
      walletId: record.id,
      index,
      address,
      findings: [
        ...disputed,
        ...(await replacedFindings(writer, record, 'address')),
        ...(await unsyncedFindings(writer, record)),
      ],
    };
  });
  // Before the address is shown: the node would miss a payment to one beyond its range.
  await widenWatch(app, walletId);
  return { ...fresh, label, used: false, timesPaid: 0, balanceSats: 0 };
}

/** Newest first. Every word of `search` must be in the address or its label. */
export async function listAddresses(
  app: App,
  ref: string,
  { search = '', offset, limit = Infinity }: { search?: string; offset: number; limit?: number },
): Promise<{ addresses: ListedAddress[]; total: number; findings: Finding[] }> {
  const { walletId, wallet, next, labels, chain, findings } = await app.store.read(async (reader) => {
    const { record, wallet } = await loadWallet(reader, ref);
    return {
      walletId: record.id,
      wallet,
      next: (await nextIndexes(reader, record.id)).receive,
      findings: [...(await replacedFindings(reader, record, 'address')), ...(await unsyncedFindings(reader, record))],
      labels: await loadLabels(reader, record.id),
      chain: await readChainState(app, reader, record.id),
    };
  });
  // An address that a stored coin has paid need not be derived again.
  const paid: (string | undefined)[] = [];
  for (const { place, address } of chain.outputs.values()) if (place.branch === 'receive') paid[place.index] = address;
  const addressAt = (index: number): string => paid[index] ?? wallet.addressAt({ branch: 'receive', index });
  const textOf = (address: string): string => fold(`${address} ${labels.address(address)}`);
  const words = searchWords(search);
  const work = timeSlice();
  const matching: number[] = [];
  for (let index = next - 1; index >= 0; index--) {
    const text = words.length > 0 ? textOf(addressAt(index)) : '';
    if (words.every((word) => text.includes(word))) matching.push(index);
    if (work.due()) await work.rest();
  }
  const balances = new Map<string, number>();
  for (const { address, sats } of chain.coins.values()) balances.set(address, (balances.get(address) ?? 0) + sats);
  const addresses: AddressView[] = [];
  for (const index of matching.slice(offset, offset + limit)) {
    const address = addressAt(index);
    const timesPaid = chain.timesPaid.get(address) ?? 0;
    const balanceSats = balances.get(address) ?? 0;
    addresses.push({ address, index, label: labels.address(address), used: timesPaid > 0, timesPaid, balanceSats });
    if (work.due()) await work.rest();
  }
  const receipts = await app.store.read((reader) =>
    readReceipts(
      reader,
      walletId,
      chain,
      addresses.map(({ address }) => address),
    ),
  );
  const listed = addresses.map((entry, at) => ({ ...entry, receipt: must(receipts[at]) }));
  return { addresses: listed, total: matching.length, findings };
}
