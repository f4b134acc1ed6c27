import type { OutFile } from '../../../shared/api/define';
import { type Enrolment, type ExportOptions, WALLET_FORMATS, type WalletFormat } from '../../../shared/api/files';
import { DEVICES, deviceById } from '../../../shared/devices';
import { QuorateError } from '../../../shared/errors';
import { timeSlice } from '../../bitcoin/time-slice';
import type { WalletExport } from '../../formats/wallets/file';
import { WRITERS, writeEnrolment, writeWalletFile } from '../../formats/wallets/write';
import type { Reader } from '../../store/records';
import type { App } from '../context';
import { readChainState } from '../sync/state';
import { nextIndexes } from '../wallets/indexes';
import { type Birthday, cosignerName, listWallets, loadWallet, type WalletRecord } from '../wallets/record';

/** The start that the imported file gave is passed on, unless the scan has shown it to be too late. */
async function statedBirthday(
  app: App,
  reader: Reader,
  { id, statedBirthday: stated }: WalletRecord,
): Promise<Birthday> {
  if (!stated) return null;
  const { transactions } = await readChainState(app, reader, id);
  const isWrong = [...transactions.values()].some(({ height, time }) =>
    'height' in stated ? height !== null && height < stated.height : time < stated.time,
  );
  return isWrong ? null : stated;
}

/** Every export is written from the stored descriptor, as every PSBT is, so a device finds the same origins in both. */
export function loadExport(app: App, ref: string): Promise<WalletExport> {
  return app.store.read(async (reader) => {
    const stored = await loadWallet(reader, ref);
    const { record, wallet } = stored;
    const cosigners = wallet.keys.map(({ xpub }, keyIndex) => ({
      xpub,
      name: cosignerName(stored, keyIndex),
      device: record.cosigners.find((cosigner) => cosigner.keyIndex === keyIndex)?.device ?? null,
    }));
    const nextIndex = await nextIndexes(reader, record.id);
    const birthday = record.birthday ?? (await statedBirthday(app, reader, record));
    const others = (await listWallets(reader)).filter((other) => other.wallet.id !== wallet.id);
    const otherNames = others.map((other) => other.record.name);
    return { wallet, name: record.name, otherNames, birthday, cosigners, nextIndex };
  });
}

export async function exportWallet(app: App, ref: string, format: WalletFormat): Promise<OutFile> {
  return writeWalletFile(await loadExport(app, ref), format);
}

export async function exportOptions(app: App, ref: string): Promise<ExportOptions> {
  const details = await loadExport(app, ref);
  const slice = timeSlice();
  // Writing is the only sure test of whether a format can hold the wallet.
  async function refusalOf(write: () => OutFile): Promise<string | null> {
    if (slice.due()) await slice.rest();
    try {
      write();
      return null;
    } catch (error) {
      if (error instanceof QuorateError) return error.message;
      throw error;
    }
  }
  const options: ExportOptions = { formats: [], devices: [] };
  for (const format of WALLET_FORMATS) {
    const refusal = await refusalOf(() => writeWalletFile(details, format));
    options.formats.push({ format, title: WRITERS[format].title, refusal });
  }
  for (const device of DEVICES) {
    options.devices.push({ device: device.id, refusal: await refusalOf(() => writeEnrolment(details, device)) });
  }
  return options;
}

export async function enrolment(app: App, ref: string, deviceId: string): Promise<Enrolment> {
  const device = deviceById(deviceId);
  const file = writeEnrolment(await loadExport(app, ref), device);
  return { file, qr: device.qr && { protocol: device.qr, bytes: file.bytes } };
}
