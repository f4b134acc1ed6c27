import type { AddressView } from '../../../shared/api/wallets';
import type { Finding } from '../../../shared/findings';
import { timeSlice } from '../../bitcoin/time-slice';
import type { App } from '../context';
import { loadLabels, setLabel } from '../labels/store';
import { readChainState } from '../sync/state';
import { widenWatch } from '../sync/sync';
import { disputeFindings, openDisputes } from '../wallets/disputes';
import { nextIndexes, revealIndex } from '../wallets/indexes';
import { loadWallet } from '../wallets/record';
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
      findings: [...disputed, ...(await unsyncedFindings(writer, record))],
    };
  });
  // Before the address is shown: the node would miss a payment to one beyond its range.
  await widenWatch(app, walletId);
  return { ...fresh, label, used: false };
}

export async function listAddresses(
  app: App,
  ref: string,
  { offset, limit = Infinity }: { offset: number; limit?: number },
): Promise<{ addresses: AddressView[]; total: number; findings: Finding[] }> {
  const { wallet, total, labels, timesPaid, findings } = await app.store.read(async (reader) => {
    const { record, wallet } = await loadWallet(reader, ref);
    return {
      wallet,
      total: (await nextIndexes(reader, record.id)).receive,
      findings: await unsyncedFindings(reader, record),
      labels: await loadLabels(reader, record.id),
      timesPaid: (await readChainState(app, reader, record.id)).timesPaid,
    };
  });
  const addresses: AddressView[] = [];
  const work = timeSlice();
  for (let index = total - 1 - offset; index >= 0 && addresses.length < limit; index--) {
    const address = wallet.addressAt({ branch: 'receive', index });
    addresses.push({ address, index, label: labels.address(address), used: timesPaid.has(address) });
    if (work.due()) await work.rest();
  }
  return { addresses, total, findings };
}
