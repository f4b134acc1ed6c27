import { createHash } from 'node:crypto';
import { formatAccountKey } from '../../main/bitcoin/keys/account';
import { accountPath } from '../../main/bitcoin/keys/path';
import { accountKeyOf, masterOfSeed } from '../../main/bitcoin/keys/seed';

const made = new Map();

/** The same made-up signer for the same number. `text` is `[fingerprint/path]xpub`. */
export function testKey(number: number, { network = 'regtest', scriptType = 'p2wsh', account = 0 } = {}) {
  const path = accountPath(scriptType, network, account);
  const name = `${number} ${network} ${path}`;
  if (!made.has(name)) {
    const master = masterOfSeed(createHash('sha256').update(`Quorate test key ${number}`).digest(), network);
    const key = accountKeyOf(master, path);
    made.set(name, { ...key, text: formatAccountKey(key), master, account: master.derive(path.replaceAll('h', "'")) });
  }
  return made.get(name);
}

/** Puts test keys for `@0`, `@1` and so on, on the usual branches unless others follow. `@0/` has no steps. */
export function withTestKeys(template: string, options = {}): string {
  return template
    .replace(/@(\d+)(\/)?/g, (_, number, slash) => testKey(Number(number), options).text + (slash ?? '/<0;1>/*'))
    .replace(/\/(?=[,)])/g, '');
}
