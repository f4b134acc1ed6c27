import { z } from 'zod';
import { content, type Done, labelText, method, type OutFile, walletRef } from './define';

export const labelMethods = {
  /** Types and references are those of BIP-329. An empty label removes it. */
  'label.set': method<Done>()({
    wallet: walletRef,
    type: z.enum(['tx', 'addr', 'output']),
    ref: z.string().max(200),
    label: labelText,
  }),
  /** All or nothing. `notes` are to be shown, such as which code page was assumed. */
  'label.import': method<{ imported: number; notes: string[] }>()({ wallet: walletRef, content }),
  'label.export': method<OutFile>()({ wallet: walletRef }),
};
