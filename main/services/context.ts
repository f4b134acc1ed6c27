import type { z } from 'zod';
import type { InputOf, MethodName, ResultOf } from '../../shared/api';
import type { Method } from '../../shared/api/define';
import type { AppEvent, Call } from '../../shared/api/events';
import type { SessionState } from '../../shared/api/session';
import type { Environment } from '../../shared/environment';
import type { Network } from '../../shared/networks';
import type { Log } from '../store/log';
import type { Records } from '../store/records';
import type { Scrypt } from '../store/scrypt';

export type { Call, Scrypt };

/** What a shell lends to the services. */
export interface Host {
  shell: SessionState['shell'];
  env: Environment;
  /** Asks the user outside the page, which a compromised page cannot answer for them. */
  confirm(question: { title: string; detail: string; accept: string }): Promise<boolean>;
  /** Opens a page in the system's browser, where the shell can. */
  openLink?(url: string): Promise<void>;
  /** Where scrypt would stall this process. */
  scrypt?: Scrypt;
}

/** Something made on first use and kept: a cache, a connection, a timer, a child process. */
export interface Resource<T> {
  /** `unlocked` ones end when the store locks, so nothing read from it outlives the lock. */
  lifetime: 'unlocked' | 'app';
  open(app: App): T;
  close?(value: T): void | Promise<void>;
}

/** A whole Quorate, as its shells see it. */
export interface Callable {
  call<Name extends MethodName>(name: Name, input: InputOf<Name>, call?: Partial<Call>): Promise<ResultOf<Name>>;
  close(): Promise<void>;
}

/** All that a service can reach. */
export interface App {
  readonly host: Host;
  /** The data folder. */
  readonly home: string;
  readonly network: Network;
  /** The network that the user named, if any: work with no store otherwise takes a file's own. */
  readonly namedNetwork: Network | undefined;
  readonly practice: boolean;
  readonly unlocked: boolean;
  /** Throws `locked` while the store is. */
  readonly store: Records;
  readonly log: Log;
  use<T>(resource: Resource<T>): T;
  emit(event: AppEvent): void;
  /** Locks, then opens the practice store, making it if need be. `<home>/practice` holds all of practice. */
  enterPractice(): Promise<void>;
  /** Locks, and turns back to the network in use before. */
  leavePractice(): Promise<void>;
  state(): Promise<SessionState>;
  /** A second Quorate, with no window, on a data folder of its own. By default it has this one's environment. */
  openAnother(home: string, network: Network, env?: Environment): Callable;
}

export type Handlers<Methods extends Record<string, Method>, Context extends App = App> = {
  [Name in keyof Methods]: (
    app: Context,
    input: z.output<Methods[Name]['input']>,
    call: Call,
  ) => Promise<NonNullable<Methods[Name]['result']>>;
};
