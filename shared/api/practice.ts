import { z } from 'zod';
import { type Done, method, recordId, sats, WHILE_LOCKED, walletRef } from './define';
import type { Review } from './payments';
import type { SessionState } from './session';

export const practiceMethods = {
  /**
   * Starts the private chain and opens its store, with a ready 2-of-3 of software keys. With no `bitcoind` at hand it
   * fails with `bitcoind-missing`, unless `allowDownload` says that the user agreed to fetch one.
   */
  'practice.start': method<{ session: SessionState; walletId: string }>()(
    { allowDownload: z.boolean().default(false) },
    WHILE_LOCKED,
  ),
  'practice.leave': method<SessionState>()({ erase: z.boolean().default(false) }, WHILE_LOCKED),
  /** Pays `address`, or else a fresh address of the wallet. */
  'practice.faucet': method<{ txid: string }>()({
    wallet: walletRef,
    address: z.string().max(100).optional(),
    sats: sats.optional(),
  }),
  'practice.mine': method<Done>()({ blocks: z.number().int().min(1).max(70_000).default(1) }),
  /** An address of somebody else on the practice chain, to pay. */
  'practice.recipient': method<{ address: string }>()({}),
  /** Imports a copy of the payment whose change was diverted, as a thief would, so that review can be seen to catch it. */
  'practice.tamper': method<Review>()({ id: recordId }),
  /** Starts a cosigner on this computer who takes an invitation, and signs what is shared. Gives the code that it sees. */
  'practice.cosigner': method<{ code: string }>()({ wallet: walletRef }),
  /** The whole story on a throwaway chain, from set-up to a confirmed spend. */
  'practice.demo': method<{ txid: string; confirmations: number }>()({}, WHILE_LOCKED),
};
