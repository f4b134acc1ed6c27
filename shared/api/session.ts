import { z } from 'zod';
import type { Finding } from '../findings';
import { NETWORKS, type Network } from '../networks';
import { content, type Done, method, type OutFile, WHILE_LOCKED } from './define';

export interface SessionState {
  /** `absent`: this network has no store yet. */
  store: 'absent' | 'locked' | 'unlocked';
  network: Network;
  /** Whether this is the practice chain, whose store is apart from all others. */
  practice: boolean;
  /** The networks that have a store on this computer. */
  networksInUse: Network[];
  /** Zero means never. Null while locked. */
  idleLockMinutes: number | null;
  folder: string;
  version: string;
  shell: 'electron' | 'browser' | 'cli';
}

export const MIN_PASSWORD_LENGTH = 8;

const password = z.string().max(1024);

export const sessionMethods = {
  'session.state': method<SessionState>()({}, WHILE_LOCKED),
  /** Locks, leaves practice, and turns to another network's store. */
  'session.useNetwork': method<SessionState>()({ network: z.enum(NETWORKS) }, WHILE_LOCKED),
  /** Warns of a password that is easy to guess. Nothing is stored. */
  'session.ratePassword': method<{ findings: Finding[] }>()({ password }, WHILE_LOCKED),
  'session.create': method<SessionState>()({ password }, WHILE_LOCKED),
  'session.unlock': method<SessionState>()({ password }, WHILE_LOCKED),
  'session.lock': method<SessionState>()({}, WHILE_LOCKED),
  'session.changePassword': method<Done>()({ current: password, next: password }),
  'session.setIdleLock': method<SessionState>()({ minutes: z.number().int().min(0).max(1440) }),
  /** The window reports that a person is using it, which puts off the idle lock. Polling does not. */
  'session.touch': method<Done>()({}),
  'session.takeOpened': method<{ opened: OutFile[] }>()({}),
  'session.backup': method<OutFile>()({}),
  /** In milliseconds since 1970. */
  'session.lastBackup': method<{ at: number | null }>()({}),
  /** Only where the network has no store: a restore never overwrites one. It ends unlocked. */
  'session.restore': method<SessionState>()({ content, password }, WHILE_LOCKED),
};
