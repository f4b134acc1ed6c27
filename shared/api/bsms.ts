import { z } from 'zod';
import type { AccountKey } from '../policy';
import { content, type Done, method, nameText, type OutFile, recordId } from './define';
import type { WalletView } from './wallets';

/** A BIP-129 set-up that we coordinate. It is stored, since the two rounds may be days apart. */
export interface BsmsSetup {
  id: string;
  name: string;
  threshold: number;
  /** One for each signer: its token (`00` without encryption), and its key once its signed record has come. */
  signers: { token: string; key: (AccountKey & { description: string }) | null }[];
}

export const bsmsMethods = {
  'bsms.start': method<BsmsSetup>()({
    name: nameText,
    threshold: z.number().int().min(1).max(15),
    signers: z.number().int().min(1).max(15),
    scriptType: z.enum(['p2wsh', 'p2sh-p2wsh']).default('p2wsh'),
    encryption: z.enum(['none', 'standard', 'extended']).default('standard'),
  }),
  'bsms.list': method<{ setups: BsmsSetup[] }>()({}),
  'bsms.addKey': method<BsmsSetup>()({ id: recordId, content }),
  /** Makes the wallet, and gives each signer's descriptor record. */
  'bsms.finish': method<{ wallet: WalletView; records: OutFile[] }>()({ id: recordId }),
  'bsms.delete': method<Done>()({ id: recordId }),
};
