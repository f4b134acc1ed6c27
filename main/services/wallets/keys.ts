import { hex } from '@scure/base';
import type { keyMethods, SoftwareKey } from '../../../shared/api/keys';
import { QuorateError } from '../../../shared/errors';
import type { AccountKey, ScriptType } from '../../../shared/policy';
import { plainText } from '../../../shared/text';
import { listWords } from '../../../shared/words';
import { accountPath } from '../../bitcoin/keys/path';
import { accountKeyOf, masterOfSeed, newWords, seedOf } from '../../bitcoin/keys/seed';
import { GLOBAL } from '../../store/records';
import type { App, Handlers } from '../context';
import { holdsKey, type KeyRecord, keyId, listKeys, loadKey, SOFTWARE_KEYS } from '../keys/software';
import { listWallets, type StoredWallet } from './record';

function viewOf({ name, fingerprint, accounts }: KeyRecord, scriptType: ScriptType): SoftwareKey {
  const { path, xpub } = accounts[scriptType];
  return { name, fingerprint, path, xpub };
}

function usersOf(key: KeyRecord, wallets: StoredWallet[]): string[] {
  return wallets.filter(({ wallet }) => wallet.keys.some((one) => holdsKey(key, one))).map(({ record }) => record.name);
}

async function addKey(app: App, name: string, seed: Uint8Array): Promise<KeyRecord> {
  const { network } = app;
  const master = masterOfSeed(seed, network);
  const account = (scriptType: ScriptType): AccountKey => accountKeyOf(master, accountPath(scriptType, network));
  const accounts = {
    p2wsh: account('p2wsh'),
    'p2sh-p2wsh': account('p2sh-p2wsh'),
    p2sh: account('p2sh'),
    p2tr: account('p2tr'),
  };
  const { fingerprint } = accounts.p2wsh;
  const record: KeyRecord = { name, network, seed: hex.encode(seed), fingerprint, accounts, createdAt: Date.now() };
  await app.store.write(async (writer) => {
    if (await writer.get(SOFTWARE_KEYS, GLOBAL, keyId(name))) {
      throw new QuorateError(
        'name-taken',
        `A software key is already named "${plainText(name)}". Choose another name.`,
      );
    }
    await writer.put(SOFTWARE_KEYS, GLOBAL, keyId(name), record);
  });
  app.emit({ type: 'changed', topic: 'wallets' });
  return record;
}

export const keyHandlers: Handlers<typeof keyMethods> = {
  async 'key.create'(app, { name, passphrase, scriptType }) {
    const words = newWords();
    return { ...viewOf(await addKey(app, name, seedOf(words, passphrase)), scriptType), words };
  },

  async 'key.restore'(app, { name, words, passphrase, scriptType }) {
    return viewOf(await addKey(app, name, seedOf(words, passphrase)), scriptType);
  },

  'key.list': (app, { scriptType }) =>
    app.store.read(async (reader) => {
      const wallets = await listWallets(reader);
      return {
        keys: (await listKeys(reader)).map((key) => ({ ...viewOf(key, scriptType), usedBy: usersOf(key, wallets) })),
      };
    }),

  async 'key.delete'(app, { name, force }) {
    await app.store.write(async (writer) => {
      const usedBy = usersOf(await loadKey(writer, name), await listWallets(writer));
      if (usedBy.length > 0 && !force) {
        throw new QuorateError(
          'key-in-use',
          `"${plainText(name)}" signs for ${plainText(listWords(usedBy))}. Delete it only if you have its seed words.`,
          { details: { usedBy } },
        );
      }
      await writer.delete(SOFTWARE_KEYS, GLOBAL, keyId(name));
    });
    app.emit({ type: 'changed', topic: 'wallets' });
    return {};
  },
};
