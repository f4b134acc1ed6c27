import type { Place } from '../../../shared/policy';
import { stripChecksum, withChecksum } from '../../bitcoin/descriptor/checksum';
import type { Wallet } from '../../bitcoin/wallet';

/** One address's descriptor. It keeps the xpubs and `sortedmulti`, without which HWI's Jade and BitBox02 refuse it. */
export function descriptorAt(wallet: Wallet, { branch, index }: Place): string {
  return withChecksum(stripChecksum(wallet.branchDescriptor(branch)).replaceAll('/*', `/${index}`));
}
