import type { WalletView, walletMethods } from '../../../shared/api/wallets';
import { keyFindings } from '../../bitcoin/descriptor/findings';
import type { Handlers } from '../context';
import { addWallet, previewWallet } from './add';
import { listAddresses, receive } from './addresses';
import { parseSince } from './birthday';
import { draftOfDesign, draftOfFile, readCosignerKey } from './drafts';
import { cosignerChanges, deleteWallet, editWallet } from './edit';
import { listWallets, loadWallet, parsedWallets } from './record';
import { walletView } from './view';

export const walletHandlers: Handlers<typeof walletMethods> = {
  'wallet.list'(app) {
    app.use(parsedWallets);
    return app.store.read(async (reader) => {
      const wallets: WalletView[] = [];
      for (const stored of await listWallets(reader)) wallets.push(await walletView(reader, stored));
      return { wallets };
    });
  },

  'wallet.get': (app, { wallet }) =>
    app.store.read(async (reader) => walletView(reader, await loadWallet(reader, wallet))),

  async 'wallet.readKey'(app, input) {
    const { key } = readCosignerKey(input.key, input.scriptType, app.network);
    return { ...key, findings: keyFindings(key, 'This key') };
  },

  'wallet.preview': async (app, design) => previewWallet(app, draftOfDesign(design, app.network)),

  async 'wallet.create'(app, { name, ...design }) {
    const birthday = { time: Math.floor(Date.now() / 1000) };
    return addWallet(app, { ...draftOfDesign(design, app.network), name, birthday });
  },

  async 'wallet.previewImport'(app, { content }) {
    const draft = draftOfFile(content, app.network);
    const preview = await previewWallet(app, draft);
    const { format, suggestedName, findings } = draft;
    return { ...preview, format, suggestedName, findings: [...findings, ...preview.findings] };
  },

  async 'wallet.import'(app, { name, content, since }) {
    const draft = draftOfFile(content, app.network);
    // A file's own birthday is not used: a wrong one would hide coins and say nothing.
    const view = await addWallet(app, { ...draft, name, birthday: parseSince(since) });
    return { ...view, findings: [...draft.findings, ...view.findings] };
  },

  'wallet.update': (app, { wallet, name, descriptorSaved }) =>
    editWallet(app, wallet, () => ({
      ...(name && { name }),
      ...(descriptorSaved && { descriptorSavedAt: Date.now() }),
    })),

  'wallet.updateCosigner': (app, change) => editWallet(app, change.wallet, (stored) => cosignerChanges(stored, change)),

  async 'wallet.delete'(app, { wallet }) {
    await deleteWallet(app, wallet);
    return {};
  },

  'wallet.receive': (app, { wallet, label }) => receive(app, wallet, label),

  'wallet.addresses': (app, { wallet, ...page }) => listAddresses(app, wallet, page),
};
