import { z } from 'zod';
import { labelText, method, walletRef } from './define';

/** A device showed another address than Quorate did. Nothing but an explanation clears it. */
export interface Dispute {
  keyIndex: number;
  /** Quorate's address, and its number. */
  address: string;
  index: number;
  /** What the device gave instead, where it came by cable. */
  shown: string | null;
  raisedAt: number;
  cleared: { at: number; explanation: string } | null;
}

const index = z
  .number()
  .int()
  .min(0)
  .max(2 ** 31 - 1);

/** Each gives the wallet's disputes, the cleared ones too, oldest first. */
export const disputeMethods = {
  'dispute.list': method<{ disputes: Dispute[] }>()({ wallet: walletRef }),
  'dispute.raise': method<{ disputes: Dispute[] }>()({ wallet: walletRef, keyIndex: index, index: index.default(0) }),
  /** Clears those of one cosigner, who must then confirm the wallet again. */
  'dispute.clear': method<{ disputes: Dispute[] }>()({
    wallet: walletRef,
    keyIndex: index,
    explanation: labelText.trim().min(1),
  }),
};
