import type { Unit } from '../../../shared/amounts';
import type { HistoryFilter } from '../../../shared/api/chain';
import type { OutFile } from '../../../shared/api/define';
import type { RecipientList, TableChoices } from '../../../shared/api/files';
import type { Network } from '../../../shared/networks';
import { fileStem, textBytes } from '../../../shared/text';
import { timeSlice } from '../../bitcoin/time-slice';
import { writeHistory } from '../../formats/csv/history';
import { readRecipients } from '../../formats/csv/recipients';
import { walletHistory } from '../books/history';
import type { App } from '../context';
import { openWallet } from '../wallets/record';

export async function recipientsIn(
  content: Uint8Array,
  network: Network,
  unit?: Unit,
  choices: TableChoices = {},
): Promise<RecipientList> {
  const { results, notes } = readRecipients(content, { network, unit, ...choices });
  const list: RecipientList = { rows: [], problems: [], notes };
  const slice = timeSlice();
  for (const result of results) {
    if ('code' in result) list.problems.push(result);
    else list.rows.push(result);
    if (slice.due()) await slice.rest();
  }
  return list;
}

export async function historyCsv(app: App, ref: string, filter: HistoryFilter): Promise<OutFile> {
  const { record } = await openWallet(app, ref);
  const entries = await walletHistory(app, record.id, filter.sort ? filter : { ...filter, reverse: !filter.reverse });
  return { fileName: `${fileStem(record.name)}-history.csv`, bytes: textBytes(writeHistory(entries)) };
}
