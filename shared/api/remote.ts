import { z } from 'zod';
import { SCRIPT_TYPES, type ScriptType } from '../policy';
import { content, type Done, labelText, method, nameText, recordId, walletRef } from './define';

export const MAX_RELAYS = 8;
export const MAX_SETUP_KEYS = 15;

export interface RelayStatus {
  url: string;
  /** What went wrong the last time that it was tried. */
  problem: string | null;
}

export interface RemoteSettings {
  relays: RelayStatus[];
  /** Whether `QUORATE_RELAYS` overrides the stored list. */
  overridden: boolean;
  /** What peers call this person. */
  name: string;
}

/** `invited`: nobody has taken the invitation. `compare`: we have not accepted. `waiting`: they have not. */
export type PeerState = 'invited' | 'expired' | 'compare' | 'waiting' | 'paired' | 'left';

export interface Peer {
  id: string;
  /** The same on both sides. Null until someone takes the invitation. */
  code: string | null;
  /** Whether it was accepted here. */
  accepted: boolean;
  state: PeerState;
  /** As they gave it. */
  name: string;
  /** Whether they made the invitation. */
  invitedUs: boolean;
  /** Whether a second person tried the same invitation. */
  contested: boolean;
  groupId: string;
  /** The wallet's name here. Its id is null until it has arrived. */
  wallet: string;
  walletId: string | null;
  heardAt: number | null;
  /** Why the last thing that they sent could not be taken. */
  problem: string | null;
}

/** A wallet whose keys are being gathered from several people. */
export interface RemoteSetup {
  id: string;
  name: string;
  /** Whether it was started here. */
  leading: boolean;
  /** Null until it has come from the person who started it. */
  plan: { threshold: number; keyCount: number; scriptType: ScriptType } | null;
  keys: { name: string; fingerprint: string; ours: boolean }[];
  /** Whether a key was added here, even if it is not in the list yet. */
  contributed: boolean;
  /** What everyone compares, once all keys are in. */
  result: { descriptor: string; shortId: string; firstAddress: string } | null;
}

/** Of the payment as it is now. `sent`: a relay took it. `received`: their Quorate said that it has it. */
export type Delivery = 'queued' | 'sent' | 'received' | 'refused';

export interface Sharing {
  id: string;
  shared: boolean;
  /** Who sent it to us; null if it was shared here. */
  from: string | null;
  note: string;
  /** It came from a peer, and has been neither signed nor declined here. */
  waitsForUs: boolean;
  declines: { name: string; reason: string; ours: boolean }[];
  /** One for each paired peer. `refusal` is an error code. */
  deliveries: { peerId: string; name: string; state: Delivery; refusal: string | null }[];
}

export interface Invitation {
  invitation: string;
  peerId: string;
  expiresAt: number;
}

export interface SyncReport {
  /** Messages, without receipts. */
  sent: number;
  received: number;
  peers: Peer[];
  relays: RelayStatus[];
}

export const setupPlan = z.strictObject({
  threshold: z.number().int().min(1).max(MAX_SETUP_KEYS),
  keyCount: z.number().int().min(2).max(MAX_SETUP_KEYS),
  scriptType: z.enum(SCRIPT_TYPES).default('p2wsh'),
});

export const remoteMethods = {
  'remote.settings': method<RemoteSettings>()({}),
  'remote.configure': method<RemoteSettings>()({
    relays: z.array(z.string().max(200)).max(MAX_RELAYS).optional(),
    name: nameText.optional(),
  }),
  'remote.list': method<{ peers: Peer[]; setups: RemoteSetup[] }>()({}),
  /** `wallet` may also name a set-up. */
  'remote.invite': method<Invitation>()({ wallet: walletRef }),
  /** Stores nothing, and contacts nobody. */
  'remote.readInvitation': method<{ relays: string[]; forSetup: boolean; expiresAt: number }>()({ content }),
  /** Adds the invitation's relays to those in use. */
  'remote.join': method<Peer & { relays: string[] }>()({ content, name: nameText }),
  'remote.sync': method<SyncReport>()({}),
  'remote.accept': method<Peer>()({ peer: recordId }),
  'remote.remove': method<Done>()({ peer: recordId }),

  'remote.startSetup': method<RemoteSetup>()({ name: nameText, ...setupPlan.shape }),
  'remote.addKey': method<RemoteSetup>()({
    setup: walletRef,
    key: z.union([z.string().max(100_000), content]),
    name: nameText.optional(),
    device: z.string().max(40).optional(),
  }),
  /** Makes the wallet, if `firstAddress` is its first address. */
  'remote.confirmSetup': method<{ walletId: string }>()({ setup: walletRef, firstAddress: z.string().max(200) }),
  'remote.abandonSetup': method<Done>()({ setup: walletRef }),

  /** Its later versions and signatures follow by themselves. */
  'remote.share': method<Sharing>()({ id: recordId, note: labelText.default('') }),
  /** Null takes a refusal back. */
  'remote.decline': method<Sharing>()({ id: recordId, reason: labelText.nullable() }),
  'remote.sharing': method<Sharing>()({ id: recordId }),
  /** The shared payments that are not sent yet, newest first. */
  'remote.inbox': method<{ payments: (Sharing & { label: string })[] }>()({ wallet: walletRef }),
};
