import { randomBytes } from 'node:crypto';
import type { WalletPreview, WalletView } from '../../../shared/api/wallets';
import { deviceById } from '../../../shared/devices';
import { MAX_NAME_LENGTH } from '../../../shared/limits';
import { unnamedCosigner } from '../../../shared/policy-words';
import type { Wallet } from '../../bitcoin/wallet';
import type { LabelRecord } from '../../formats/labels';
import type { Reader, Writer } from '../../store/records';
import type { App } from '../context';
import { softwareKeyNames } from '../keys/software';
import { mergeLabels } from '../labels/store';
import { advanceIndexes, type Indexes, nextIndexes } from './indexes';
import { type Birthday, type CosignerRecord, saveWallet } from './record';
import { copiesOf, walletPreview, walletView } from './view';

export interface CosignerHint {
  name?: string | null;
  device?: string | null;
}

export interface Draft {
  wallet: Wallet;
  /** By key index. */
  cosigners?: readonly (CosignerHint | undefined)[];
}

async function cosignersOf(reader: Reader, { wallet, cosigners = [] }: Draft): Promise<CosignerRecord[]> {
  const softwareKeys = await softwareKeyNames(reader, wallet);
  const keyIndexes = [...wallet.keys.entries()].flatMap(([keyIndex, key]) => (key.unspendable ? [] : [keyIndex]));
  return keyIndexes.map((keyIndex, at) => {
    const hint = cosigners[keyIndex];
    const softwareKey = softwareKeys[keyIndex];
    return {
      keyIndex,
      name: hint?.name?.trim().slice(0, MAX_NAME_LENGTH) || softwareKey || unnamedCosigner(at),
      device: softwareKey ? 'software' : deviceById(hint?.device ?? 'other').id,
      confirmedAt: null,
      checkedAt: null,
    };
  });
}

export function previewWallet(app: App, draft: Draft): Promise<WalletPreview> {
  return app.store.read(async (reader) => walletPreview(reader, draft.wallet, await cosignersOf(reader, draft)));
}

interface NewWallet extends Draft {
  name: string;
  birthday: Birthday;
  next?: Partial<Indexes>;
  labels?: LabelRecord[];
  statedBirthday?: Birthday;
}

export async function storeWallet(writer: Writer, draft: NewWallet): Promise<WalletView> {
  const { name, wallet, birthday, next = {}, labels = [], statedBirthday } = draft;
  const id = randomBytes(8).toString('hex');
  await advanceIndexes(writer, id, next);
  for (const copy of await copiesOf(writer, wallet)) {
    await advanceIndexes(writer, id, await nextIndexes(writer, copy.id));
  }
  const stored = await saveWallet(writer, {
    id,
    name,
    descriptor: wallet.descriptor,
    network: wallet.network,
    createdAt: Date.now(),
    descriptorSavedAt: null,
    birthday,
    ...(statedBirthday && { statedBirthday }),
    cosigners: await cosignersOf(writer, draft),
  });
  await mergeLabels(writer, id, labels);
  return walletView(writer, stored);
}

export async function addWallet(app: App, draft: NewWallet): Promise<WalletView> {
  const view = await app.store.write((writer) => storeWallet(writer, draft));
  app.emit({ type: 'changed', topic: 'wallets' });
  return view;
}
