import type { OutFile } from '../../../shared/api/define';
import { type Enrolment, type ExportOptions, WALLET_FORMATS, type WalletFormat } from '../../../shared/api/files';
import { DEVICES, deviceById } from '../../../shared/devices';
import { QuorateError } from '../../../shared/errors';
import { timeSlice } from '../../bitcoin/time-slice';
import type { WalletExport } from '../../formats/wallets/file';
import { WRITERS, writeEnrolment, writeWalletFile } from '../../formats/wallets/write';
import type { App } from '../context';
import { nextIndexes } from '../wallets/indexes';
import { cosignerName, listWallets, loadWallet } from '../wallets/record';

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
    const others = (await listWallets(reader)).filter((other) => other.wallet.id !== wallet.id);
    const otherNames = others.map((other) => other.record.name);
    return { wallet, name: record.name, otherNames, birthday: record.birthday, cosigners, nextIndex };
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
