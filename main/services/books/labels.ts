import type { labelMethods } from '../../../shared/api/labels';
import { QuorateError, throwIfCancelled } from '../../../shared/errors';
import { fileStem, textBytes } from '../../../shared/text';
import { formatOrigin } from '../../bitcoin/keys/account';
import { timeSlice } from '../../bitcoin/time-slice';
import type { Wallet } from '../../bitcoin/wallet';
import { canonicalRef, type LabelRecord, readLabels, refProblem, writeLabels } from '../../formats/labels';
import type { Handlers } from '../context';
import { LABELS, mergeLabels, setLabel } from '../labels/store';
import { loadWallet } from '../wallets/record';

/** An `origin` is a descriptor without its keys, so it is told by the key origins that it lists. */
function originTest({ keys }: Wallet): (origin: string) => boolean {
  const ours = keys.map((key) => formatOrigin(key));
  return (origin) => {
    const plain = origin.toLowerCase().replaceAll("'", 'h');
    return ours.every((keyOrigin) => plain.includes(keyOrigin));
  };
}

export const labelHandlers: Handlers<typeof labelMethods> = {
  async 'label.set'(app, { wallet, type, ref: written, label }) {
    const ref = canonicalRef(type, written);
    const problem = refProblem(type, ref);
    if (problem) throw new QuorateError('bad-labels', `The label was not saved: ${problem}.`);
    await app.store.write(async (writer) => {
      const { record } = await loadWallet(writer, wallet);
      await setLabel(writer, record.id, type, ref, label.trim());
    });
    app.emit({ type: 'changed', topic: 'wallets' });
    return {};
  },

  async 'label.import'(app, { wallet, content }, call) {
    const { records, notes } = readLabels(content);
    // The whole file is read before the first write, so a bad line imports nothing.
    const changes: LabelRecord[] = [];
    const slice = timeSlice();
    for (const record of records) {
      changes.push(record);
      if (slice.due()) await slice.rest();
    }
    throwIfCancelled(call.signal);
    await app.store.write(async (writer) => {
      const stored = await loadWallet(writer, wallet);
      await mergeLabels(writer, stored.record.id, changes, originTest(stored.wallet));
    });
    app.emit({ type: 'changed', topic: 'wallets' });
    return { imported: changes.length, notes };
  },

  'label.export': (app, { wallet }) =>
    app.store.read(async (reader) => {
      const { record } = await loadWallet(reader, wallet);
      const records = await reader.list(LABELS, record.id);
      const ordered = [...records.keys()].sort().flatMap((id) => records.get(id) ?? []);
      return { fileName: `${fileStem(record.name)}-labels.jsonl`, bytes: textBytes(writeLabels(ordered)) };
    }),
};
