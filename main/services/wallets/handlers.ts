import type { WalletView, walletMethods } from '../../../shared/api/wallets';
import { keyFindings } from '../../bitcoin/descriptor/findings';
import { parseOrigin } from '../../bitcoin/keys/account';
import type { Handlers } from '../context';
import { addWallet, previewWallet } from './add';
import { raiseDispute } from './disputes';
import { draftOfDesign, readCosignerKey } from './drafts';
import { cosignerChanges, editWallet } from './edit';
import { importWallet, previewImport } from './import';
import { listWalletRecords, listWallets, loadWallet, parsedWallets } from './record';
import { replaceKey } from './replace-key';
import { walletView } from './view';

/** These need the chain, so later services have them. */
type Later = 'wallet.receive' | 'wallet.addresses' | 'wallet.delete';

export const walletHandlers: Omit<Handlers<typeof walletMethods>, Later> = {
  'wallet.list'(app) {
    app.use(parsedWallets);
    return app.store.read(async (reader) => {
      const wallets: WalletView[] = [];
      const all = await listWallets(reader);
      const records = all.map(({ record }) => record);
      for (const stored of all) wallets.push(await walletView(reader, stored, records));
      return { wallets };
    });
  },

  'wallet.first'(app) {
    app.use(parsedWallets);
    return app.store.read(async (reader) => {
      const records = await listWalletRecords(reader);
      const [oldest, ...others] = records;
      const first = oldest ? await walletView(reader, await loadWallet(reader, oldest.id), records) : null;
      return { first, others: others.map(({ id, name }) => ({ id, name })) };
    });
  },

  'wallet.get': (app, { wallet }) =>
    app.store.read(async (reader) => walletView(reader, await loadWallet(reader, wallet))),

  async 'wallet.readKey'(app, input) {
    const read = readCosignerKey(input.key, input.scriptType, app.network);
    const key = { ...read.key, ...(input.origin && parseOrigin(input.origin)) };
    return { ...key, findings: keyFindings(key, 'This key') };
  },

  'wallet.preview': async (app, design) => previewWallet(app, draftOfDesign(design, app.network)),

  async 'wallet.create'(app, { name, ...design }) {
    const birthday = { time: Math.floor(Date.now() / 1000) };
    return addWallet(app, { ...draftOfDesign(design, app.network), name, birthday });
  },

  'wallet.previewImport': previewImport,

  'wallet.import': importWallet,

  'wallet.update': (app, { wallet, name, descriptorSaved, kitPrinted }) =>
    editWallet(app, wallet, () => ({
      ...(name && { name }),
      ...(descriptorSaved && { descriptorSavedAt: Date.now() }),
      ...(kitPrinted && { kitPrintedAt: Date.now() }),
    })),

  'wallet.replaceKey': replaceKey,

  async 'wallet.updateCosigner'(app, change) {
    const { wallet, keyIndex, confirmed } = change;
    if (confirmed === false) await raiseDispute(app, wallet, { keyIndex, place: { branch: 'receive', index: 0 } });
    return editWallet(app, wallet, (stored) => cosignerChanges(stored, change));
  },
};
