import { z } from 'zod';
import { type AccountKey, SCRIPT_TYPES } from '../policy';
import { type Done, method, nameText } from './define';

/** A software cosigner. `path` and `xpub` are those of its account for the script type asked, P2WSH by default. */
export interface SoftwareKey extends AccountKey {
  name: string;
}

const passphrase = z.string().max(1024).default('');
const scriptType = z.enum(SCRIPT_TYPES).default('p2wsh');

export const keyMethods = {
  /** The only time that the words leave main: they are shown once, to be written down. */
  'key.create': method<SoftwareKey & { words: string }>()({ name: nameText, passphrase, scriptType }),
  'key.restore': method<SoftwareKey>()({ name: nameText, words: z.string().max(2048), passphrase, scriptType }),
  'key.list': method<{ keys: (SoftwareKey & { usedBy: string[] })[] }>()({ scriptType }),
  /** Refused while a wallet uses it, unless forced. */
  'key.delete': method<Done>()({ name: nameText, force: z.boolean().default(false) }),
};
