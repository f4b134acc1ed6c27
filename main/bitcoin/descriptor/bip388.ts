/** BIP-388 wallet policies: a descriptor as a template and a list of keys, which is what devices register. */
import { must, QuorateError } from '../../../shared/errors';
import { checkSize } from '../../../shared/limits';
import type { Network } from '../../../shared/networks';
import { formatAccountKey } from '../keys/account';
import { refuseSecrets } from '../keys/secrets';
import type { Wallet } from '../wallet';
import { formatSuffix, type KeyExpression, type Suffix } from './key-expression';
import { hasSuffix, type MusigExpression } from './musig-expression';
import { parseShape, spellMusig, writeShape } from './shape';
import { parseDescriptor } from './wallet';

export interface WalletPolicy {
  template: string;
  keys: string[];
}

const PLACEHOLDER = /@(0|[1-9]\d{0,3})(\/\*\*|\/<\d+;\d+>\/\*)?/g;
const KEY_INFO = /^(\[[0-9a-fA-F]{8}[0-9/hH']*\])?[0-9A-Za-z]+$/;

/** `refusal` makes the error for a rule that the wallet breaks. */
function policyOf(wallet: Wallet, refusal: (reason: string) => Error): WalletPolicy {
  const shape = parseShape(wallet.descriptor);
  const branchesInUse = new Set<string>();
  const misshapen = (): Error => refusal('each key must be an xpub followed by exactly /<a;b>/*');
  const placeholder = ({ extended }: KeyExpression): string => {
    if (!extended) throw misshapen();
    return `@${wallet.keys.findIndex(({ xpub }) => xpub === extended.xpub)}`;
  };
  const suffixOf = (key: Suffix, name: string): string => {
    const [branches, ...more] = key.steps;
    if (!key.ranged || branches?.length !== 2 || more.length > 0) throw misshapen();
    for (const branch of branches.map((step) => `${name}/${step}`)) {
      if (branchesInUse.has(branch)) throw refusal('a key that is used twice must use other branches each time');
      branchesInUse.add(branch);
    }
    return formatSuffix(key).replace('/<0;1>/*', '/**');
  };
  const musig = (key: MusigExpression): string => {
    if (key.participants.some(hasSuffix)) throw refusal('the steps must follow musig(), and not the keys inside it');
    return spellMusig(key, placeholder, suffixOf(key, key.participants.map(placeholder).sort().join()));
  };
  const template = writeShape(shape, (key) => placeholder(key) + suffixOf(key, placeholder(key)), musig);
  return { template, keys: wallet.keys.map((key) => formatAccountKey(key, "'")) };
}

export function toWalletPolicy(wallet: Wallet): WalletPolicy {
  return policyOf(
    wallet,
    (reason) =>
      new QuorateError(
        'unsupported-format',
        `This wallet cannot be written as a BIP-388 policy: ${reason}. Use its descriptor instead.`,
      ),
  );
}

function badPolicy(reason: string): QuorateError {
  return new QuorateError('bad-policy', `The BIP-388 policy is not valid: ${reason}. Export it again from its source.`);
}

export function fromWalletPolicy({ template, keys }: WalletPolicy, network?: Network): Wallet {
  const everything = [template, ...keys].join(',');
  checkSize('descriptor', everything.length);
  refuseSecrets(everything);
  // A "key" with a comma or a bracket in it would change the policy that the template shows.
  if (!keys.every((key) => KEY_INFO.test(key))) throw badPolicy('each key must be an xpub, with or without an origin');
  if (/[0-9A-Za-z]{60}/.test(template) && !/(sha|hash)256\(/.test(template))
    throw badPolicy('its template holds a key');

  const unbranched = template.replace(/musig\([^)]*\)/g, '@').match(/@\d*(?!\d|\/\*\*|\/<\d+;\d+>\/\*)/)?.[0];
  if (unbranched) throw badPolicy(`${unbranched === '@' ? 'musig()' : unbranched} must be followed by /** or /<a;b>/*`);

  let introduced = 0;
  let length = template.length;
  const descriptor = template.replace(PLACEHOLDER, (_, digits: string, suffix: string | undefined) => {
    const index = Number(digits);
    if (index > introduced || index >= keys.length) throw badPolicy(`@${index} is out of order, or has no key`);
    introduced = Math.max(introduced, index + 1);
    length += must(keys[index]).length;
    checkSize('descriptor', length);
    return must(keys[index]) + (suffix ?? '');
  });
  if (introduced < keys.length) throw badPolicy(`its template never uses key @${introduced}`);

  const wallet = parseDescriptor(descriptor, network);
  if (policyOf(wallet, badPolicy).keys.length < keys.length) throw badPolicy('it lists one key twice');
  return wallet;
}
