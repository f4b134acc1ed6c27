/** A BIP-388 wallet policy. The BIP defines no file, so this is JSON with the field names of Ledger's client. */
import { asciiName } from '../../../shared/text';
import { fromWalletPolicy, toWalletPolicy } from '../../bitcoin/descriptor/bip388';
import { listOf, textOf } from '../text/json';
import { tidyText } from '../text/tidy';
import { badWalletFile, jsonText, type WalletExport, type WalletReader } from './file';
import { highestIndexField, nextIndexOf } from './highest-index';

const TEMPLATE_FIELDS = ['descriptor_template', 'template'];
const MAX_NAME_LENGTH = 64;
const MAX_KEYS = 1000;

const withoutSpaces = (text: string): string => tidyText(text).replace(/\s+/g, '');

export const bip388Reader: WalletReader = {
  recognises: ({ json }) => textOf(json, ...TEMPLATE_FIELDS) !== null,
  read({ json }, network) {
    const listed = listOf(json, 'keys_info', 'keys');
    if (listed.length === 0 || listed.length > MAX_KEYS || !listed.every((key) => typeof key === 'string')) {
      throw badWalletFile('The "keys_info" of this wallet policy is not a list of keys.');
    }
    const template = withoutSpaces(textOf(json, ...TEMPLATE_FIELDS) ?? '').toLowerCase();
    const wallet = fromWalletPolicy({ template, keys: listed.map(withoutSpaces) }, network);
    return { format: 'bip388', wallet, name: textOf(json, 'name'), nextIndex: nextIndexOf(json) };
  },
};

export function writeBip388({ wallet, name, nextIndex }: WalletExport): string {
  const { template, keys } = toWalletPolicy(wallet);
  return jsonText({
    name: asciiName(name, MAX_NAME_LENGTH),
    descriptor_template: template,
    keys_info: keys,
    ...highestIndexField(nextIndex),
  });
}
