import type { OutFile } from '../../../shared/api/define';
import { must, QuorateError } from '../../../shared/errors';
import { describeWho, isDelayed } from '../../../shared/policy-words';
import { fileStem, textBytes } from '../../../shared/text';
import { isoDay } from '../../../shared/words';
import { type LockDate, writeLockCalendar } from '../../formats/calendar';
import { openingsOf } from '../books/openings';
import type { App } from '../context';
import { loadFunds } from '../payments/build/funds';
import { cosignerNames } from '../wallets/record';

export async function lockCalendar(app: App, ref: string): Promise<OutFile> {
  const funds = await app.store.read((reader) => loadFunds(app, reader, ref));
  const { record, wallet } = funds;
  const dates = new Map<string, LockDate>();
  for (const { pathIndex, opensAt } of openingsOf(funds)) {
    const path = must(wallet.paths[pathIndex]);
    const id = `${record.id}-${pathIndex}-${isoDay(opensAt)}`;
    if (!isDelayed(path) || dates.has(id)) continue;
    const refreshable = (path.olderBlocks ?? path.olderSeconds) !== null;
    dates.set(id, { id, who: describeWho(path, cosignerNames(funds)), opensAt, refreshable });
  }
  if (dates.size === 0) {
    throw new QuorateError('no-locks', 'No coin of this wallet has a time lock, so there is no date to save.');
  }
  const text = writeLockCalendar(record.name, [...dates.values()], Date.now());
  return { fileName: `${fileStem(record.name)}-locks.ics`, bytes: textBytes(text) };
}
