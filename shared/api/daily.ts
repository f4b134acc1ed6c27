import { z } from 'zod';
import type { ErrorReport } from '../errors';
import type { Finding } from '../findings';
import { type Done, method, nameText, txid } from './define';

export interface Contact {
  name: string;
  address: string;
}

/** What a bitcoin is worth. It is only ever shown: no payment is made from it. */
export interface Price {
  /** An ISO 4217 code. Null while no price is wanted. */
  currency: string | null;
  /** Null for a rate that was typed in. */
  source: string | null;
  perBtc: number | null;
  /** When the rate was true, in milliseconds since 1970. */
  at: number | null;
  /** Why the source gave no newer one. */
  problem: ErrorReport | null;
}

/** Something that happened to a wallet while nobody was looking at it. */
export interface Notice {
  kind: 'incoming' | 'received' | 'paid' | 'unsettled' | 'lock-due';
  walletId: string;
  walletName: string;
  sats: number;
}

const address = z.string().max(200);
const url = z.string().trim().max(500);

export const dailyMethods = {
  /** By name. One book serves all of a network's wallets. */
  'contact.list': method<{ contacts: Contact[] }>()({}),
  /** Renames an address that is in the book already. */
  'contact.save': method<Contact & { findings: Finding[] }>()({ name: nameText, address }),
  'contact.delete': method<Done>()({ address }),

  /** Asks the source, if there is one and the last answer is some minutes old. */
  'price.get': method<Price>()({}),
  /** Either `perBtc` or `source`. With neither, prices are turned off. */
  'price.set': method<Price>()({
    currency: z.string().trim().max(10).optional(),
    perBtc: z.number().positive().max(1e15).optional(),
    source: url.optional(),
  }),

  'explorer.get': method<{ url: string | null }>()({}),
  /** An empty address turns the links off. */
  'explorer.set': method<{ url: string | null }>()({ url }),
  /** `opened` is false in a shell that cannot start the system's browser. */
  'explorer.open': method<{ link: string; opened: boolean }>()({ txid }),
};
