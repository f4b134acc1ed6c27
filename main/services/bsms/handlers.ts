import { randomBytes } from 'node:crypto';
import type { bsmsMethods } from '../../../shared/api/bsms';
import type { OutFile } from '../../../shared/api/define';
import type { WalletView } from '../../../shared/api/wallets';
import { QuorateError } from '../../../shared/errors';
import { fileStem, textBytes } from '../../../shared/text';
import { checkThreshold } from '../../bitcoin/descriptor/refusals';
import { multisigDescriptor } from '../../bitcoin/descriptor/templates';
import { parseDescriptor } from '../../bitcoin/descriptor/wallet';
import type { Wallet } from '../../bitcoin/wallet';
import { encryptRecord, NO_TOKEN, newToken } from '../../formats/bsms/encryption';
import { writeBsms } from '../../formats/wallets/bsms';
import { GLOBAL } from '../../store/records';
import type { App, Handlers } from '../context';
import { addWallet } from '../wallets/add';
import { listWalletRecords, listWallets, sameName } from '../wallets/record';
import { walletView } from '../wallets/view';
import { admit } from './admit';
import { loadSetup, SETUPS, type SetupRecord, setupView } from './setup';

function descriptorRecords({ name, signers }: SetupRecord, wallet: Wallet): OutFile[] {
  const record = writeBsms({ wallet });
  return signers.map(({ token }, at) => ({
    fileName: `${fileStem(name)}-signer-${at + 1}.${token === NO_TOKEN ? 'bsms' : 'dat'}`,
    bytes: textBytes(token === NO_TOKEN ? record : encryptRecord(record, token)),
  }));
}

/** A crash may have come between storing the wallet and deleting its set-up, so finishing is safe to repeat. */
async function storedOnce(app: App, { name, signers }: SetupRecord, wallet: Wallet): Promise<WalletView> {
  const earlier = await app.store.read(async (reader) => {
    const wallets = await listWallets(reader);
    const same = wallets.find(({ record }) => sameName(record.name, name) && record.descriptor === wallet.descriptor);
    return same && walletView(reader, same);
  });
  const cosigners = signers.map(({ key }) => ({ name: key?.description }));
  return earlier ?? addWallet(app, { name, wallet, cosigners, birthday: { time: Math.floor(Date.now() / 1000) } });
}

export const bsmsHandlers: Handlers<typeof bsmsMethods> = {
  async 'bsms.start'(app, { name, threshold, signers: count, scriptType, encryption }) {
    checkThreshold(threshold, count);
    // With a token each, no signer can read or forge another's record.
    const signers = Array.from({ length: count }, () => ({ token: newToken(encryption), key: null }));
    const setup = { id: randomBytes(8).toString('hex'), name, threshold, scriptType, createdAt: Date.now(), signers };
    await app.store.write(async (writer) => {
      // Found out now, and not once every signer has done their part.
      if ((await listWalletRecords(writer)).some((record) => sameName(record.name, name))) {
        throw new QuorateError('name-taken', 'A wallet already has that name. Choose another.');
      }
      await writer.put(SETUPS, GLOBAL, setup.id, setup);
    });
    return setupView(setup);
  },

  async 'bsms.list'(app) {
    const setups = await app.store.read((reader) => reader.list(SETUPS, GLOBAL));
    return { setups: [...setups.values()].sort((a, b) => a.createdAt - b.createdAt).map(setupView) };
  },

  'bsms.addKey': (app, { id, content }) =>
    app.store.write(async (writer) => {
      const setup = admit(await loadSetup(writer, id), content, app.network, Date.now());
      await writer.put(SETUPS, GLOBAL, id, setup);
      return setupView(setup);
    }),

  async 'bsms.finish'(app, { id }) {
    const setup = await app.store.read((reader) => loadSetup(reader, id));
    const { scriptType, threshold, signers } = setup;
    const keys = signers.flatMap(({ key }) => key ?? []);
    if (keys.length < signers.length) {
      const message = `Only ${keys.length} of the ${signers.length} signers' key records are here. Add the rest first.`;
      throw new QuorateError('missing-keys', message);
    }
    const wallet = parseDescriptor(multisigDescriptor({ scriptType, threshold, keys }), app.network);
    const view = await storedOnce(app, setup, wallet);
    await app.store.write((writer) => writer.delete(SETUPS, GLOBAL, id));
    return { wallet: view, records: descriptorRecords(setup, wallet) };
  },

  async 'bsms.delete'(app, { id }) {
    await app.store.write((writer) => writer.delete(SETUPS, GLOBAL, id));
    return {};
  },
};
