/** Signers' JSON key exports. In each, only the top-level fingerprint is the master key's. */
import { deviceNamed } from '../makers';
import { fieldOf, isObject, textOf } from '../text/json';
import { keystoreFingerprint } from '../wallets/electrum';
import { type KeyOffer, type OfferedKey, statedExpression } from './offer';

type Fields = [name: string, purpose: OfferedKey['purpose']][];

const FINGERPRINT = ['xfp', 'MasterFingerprint', 'fingerprint', 'rootFingerprint'];
const CCXP_FIELDS: Fields = [
  ['p2wsh', 'p2wsh'],
  ['p2sh_p2wsh', 'p2sh-p2wsh'],
  ['p2wsh_p2sh', 'p2sh-p2wsh'],
  ['p2sh', 'p2sh'],
  ['p2tr', 'p2tr'],
];
const GENERIC_SECTIONS: Fields = [
  ['bip48_2', 'p2wsh'],
  ['bip48_1', 'p2sh-p2wsh'],
  ['bip45', 'p2sh'],
  ['bip48_3', 'p2tr'],
  ...['bip44', 'bip49', 'bip84', 'bip86'].map((name): Fields[number] => [name, 'single-key']),
];

function offered(
  purpose: OfferedKey['purpose'],
  xpub: string | null,
  xfp: string | null,
  path: string | null,
): OfferedKey[] {
  return xpub === null ? [] : [{ purpose, expression: statedExpression(xpub, xfp, path) }];
}

/** Coldcard's multisig export, also written by Passport and Keystone: `p2wsh` and `p2wsh_deriv`, and so on. */
function ccxp(json: unknown): KeyOffer {
  const xfp = textOf(json, ...FINGERPRINT);
  const keys = CCXP_FIELDS.flatMap(([name, purpose]) =>
    offered(purpose, textOf(json, name), xfp, textOf(json, `${name}_deriv`)),
  );
  return { format: 'coldcard-ccxp', keys };
}

/** Coldcard's generic export, also written by Passport: one section for each account. */
function generic(json: unknown): KeyOffer {
  const xfp = textOf(json, ...FINGERPRINT);
  const keys = GENERIC_SECTIONS.flatMap(([name, purpose]) => {
    const section = fieldOf(json, name);
    return offered(purpose, textOf(section, 'xpub', '_pub'), xfp, textOf(section, 'deriv'));
  });
  return { format: 'coldcard-generic', keys };
}

function electrumKeystore(json: unknown): KeyOffer {
  const keystore = fieldOf(json, 'keystore');
  return {
    format: 'electrum-key',
    keys: offered(null, textOf(keystore, 'xpub'), keystoreFingerprint(keystore), textOf(keystore, 'derivation')),
    device: deviceNamed(textOf(keystore, 'hw_type')),
  };
}

/** One key to an object: Cobo, Keystone, BlueWallet, Caravan, HWI, and Quorate's own command line. */
function single(json: unknown): KeyOffer {
  const keys = (Array.isArray(json) ? json.slice(0, 100) : [json]).filter(isObject).flatMap((entry) => {
    const path = textOf(entry, 'path', 'AccountKeyPath', 'bip32Path', 'derivationPath', 'derivation', 'deriv');
    return offered(null, textOf(entry, 'xpub', 'ExtPubKey', 'extendedPublicKey'), textOf(entry, ...FINGERPRINT), path);
  });
  return { format: 'key-json', keys };
}

export function keysInJson(json: unknown): KeyOffer | undefined {
  // The generic export's own top-level `xpub` is the master key, so `single` must come last.
  return [ccxp, generic, electrumKeystore, single].map((read) => read(json)).find(({ keys }) => keys.length > 0);
}
