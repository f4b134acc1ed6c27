import type { OutFile } from '../../../shared/api/define';
import { fileStem, textBytes } from '../../../shared/text';
import { writeRecoveryKit } from '../../formats/kit/page';
import type { App } from '../context';
import { loadExport } from './export';

export async function recoveryKit(app: App, ref: string): Promise<OutFile> {
  const details = await loadExport(app, ref);
  const page = writeRecoveryKit(details, Date.now());
  return { fileName: `${fileStem(details.name)}-recovery-kit.html`, bytes: textBytes(page) };
}
