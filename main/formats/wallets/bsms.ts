/** BIP-129's descriptor record: a version, a descriptor or template, its paths, and the first address. */
import { stripChecksum } from '../../bitcoin/descriptor/checksum';
import { parseDescriptor } from '../../bitcoin/descriptor/wallet';
import type { Wallet } from '../../bitcoin/wallet';
import { afterBsmsHeader, BSMS_HEADER, badRecord, hasBsmsHeader } from '../bsms/header';
import { findDescriptors } from '../text/descriptors';
import { descriptorBody } from './descriptor';
import { severalWallets, type WalletReader } from './file';
import { isFirstAddress, wrongFirstAddress } from './first-address';

const NO_RESTRICTIONS = 'No path restrictions';
const RESTRICTIONS = /^\s*(?:no\s+path\s+restrictions|(\/[\d/]*\*(?:\s*,\s*\/[\d/]*\*)*))\.?/i;
const USUAL_BRANCHES = '/<0;1>/*';

/** `/0/*,/1/*` as one multipath suffix. */
function suffixOf(restrictions: string): string {
  const [receive = '', change, ...more] = restrictions.split(/\s*,\s*/);
  if (change === undefined) return receive;
  const changeSteps = change.split('/');
  const steps = receive
    .split('/')
    .map((step, at) => (step === changeSteps[at] ? step : `<${step};${changeSteps[at]}>`));
  if (more.length > 0 || steps.length !== changeSteps.length) {
    throw badRecord('The path restrictions in this record are not one receiving path and one change path.');
  }
  return steps.join('/');
}

/** The address may be wrapped, or have a mail's sign-off below it. */
function statesFirstAddress(wallet: Wallet, words: string[]): boolean {
  return words.some((_, last) => isFirstAddress(wallet, words.slice(0, last + 1).join('')));
}

export const bsmsReader: WalletReader = {
  // A record that has lost its first line must not pass as a bare descriptor, with its address unchecked.
  recognises: ({ text }) =>
    findDescriptors(text).some(({ after }) => hasBsmsHeader(text) || RESTRICTIONS.test(after.slice(0, 1000))),
  read({ text }, network) {
    const [found, ...others] = findDescriptors(afterBsmsHeader(text));
    if (!found) throw badRecord('This record has no descriptor.');
    if (others.length > 0) throw severalWallets();
    const after = found.after.slice(0, 1000);
    const restrictions = RESTRICTIONS.exec(after);
    if (!restrictions) throw badRecord('The line after the descriptor does not give its path restrictions.');
    const words = after.slice(restrictions[0].length).match(/[0-9A-Za-z]+/g) ?? [];
    if (words.length === 0) throw badRecord('This record lacks its last line, the first address.');
    const suffix = restrictions[1] ? suffixOf(restrictions[1]) : USUAL_BRANCHES;
    // Nunchuk writes a bare /* and means both branches. The first address settles whether that reading is right.
    const descriptor = descriptorBody(found.descriptor).replace(/\/\*\*|(?<=pub\w{107})\/\*(?=[,)}])/g, suffix);
    const wallet = parseDescriptor(descriptor, network);
    if (!statesFirstAddress(wallet, words.slice(0, 4))) throw wrongFirstAddress();
    return { format: 'bsms', wallet };
  },
};

/** As in the BIP's own records: apostrophes, no checksum on a template, and no line end after the address. */
export function writeBsms({ wallet }: { wallet: Wallet }): string {
  const body = stripChecksum(wallet.descriptor).replace(/\[[^\]]*\]/g, (origin) => origin.replaceAll('h', "'"));
  const template = body.replaceAll(USUAL_BRANCHES, '/**');
  const [descriptor, paths] = template.includes('<') ? [wallet.descriptor, NO_RESTRICTIONS] : [template, '/0/*,/1/*'];
  return [BSMS_HEADER, descriptor, paths, wallet.addressAt({ branch: 'receive', index: 0 })].join('\n');
}
