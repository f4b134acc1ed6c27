import { setMaxListeners } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { version } from '../../../package.json';
import type { OutFile } from '../../../shared/api/define';
import type { SessionState } from '../../../shared/api/session';
import { QuorateError } from '../../../shared/errors';
import type { Network } from '../../../shared/networks';
import { locked } from '../../store/faults';
import { lastNetwork, networksInUse, rememberNetwork, storePath } from '../../store/home';
import { fileLog, type Log } from '../../store/log';
import type { Store } from '../../store/store';
import type { App, Host, Resource } from '../context';
import { IdleWatch, readIdleMinutes } from './idle';
import { Resources } from './resources';

/** Practice money is worth nothing, so its store opens without asking. */
const PRACTICE_PASSWORD = 'practice';

/** SQLite's binding is loaded only by work that needs a store. */
const storeClass = async (): Promise<typeof Store> => (await import('../../store/store')).Store;

/** What the application lends to a session, which knows no other service. */
export interface Wiring extends Pick<App, 'emit' | 'openAnother'> {
  /** Called when a window unlocks. */
  startBackground(app: App): Promise<void>;
}

/** Which store is in use and whether it is open, with everything whose life is tied to that. */
export class Session implements App {
  readonly log: Log;
  readonly emit: App['emit'];
  readonly openAnother: App['openAnother'];
  readonly idle = new IdleWatch();
  /** Files and links that the system asked us to open, until the window takes them. */
  readonly opened: OutFile[] = [];
  practice = false;
  private readonly resources = new Resources(this);
  private chosenNetwork: Network;
  private openStore: Store | undefined;
  private idleMinutes = 0;
  private untilLocked = lockController();
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    readonly host: Host,
    readonly home: string,
    private readonly named: Network | undefined,
    private readonly wiring: Wiring,
  ) {
    this.emit = wiring.emit;
    this.openAnother = wiring.openAnother;
    this.log = fileLog(home);
    // A script must mean the same whatever was last done in the window.
    this.chosenNetwork = named ?? (host.shell === 'cli' ? undefined : lastNetwork(home)) ?? 'mainnet';
  }

  get network(): Network {
    return this.practice ? 'regtest' : this.chosenNetwork;
  }

  get namedNetwork(): Network | undefined {
    return this.host.shell === 'cli' && !this.unlocked ? this.named : this.network;
  }

  get unlocked(): boolean {
    return this.openStore !== undefined;
  }

  get store(): Store {
    if (this.openStore) return this.openStore;
    throw locked();
  }

  /** Aborts when the store next locks. */
  get lockSignal(): AbortSignal {
    return this.untilLocked.signal;
  }

  use<T>(resource: Resource<T>): T {
    return this.resources.use(resource);
  }

  async state(): Promise<SessionState> {
    return {
      store: this.unlocked ? 'unlocked' : existsSync(this.path) ? 'locked' : 'absent',
      network: this.network,
      practice: this.practice,
      networksInUse: networksInUse(this.home),
      idleLockMinutes: this.unlocked ? this.idleMinutes : null,
      folder: this.home,
      version,
      shell: this.host.shell,
    };
  }

  create(password: string): Promise<void> {
    return this.change(async () => this.adopt(await (await storeClass()).create(this.path, this.network, password)));
  }

  unlock(password: string): Promise<void> {
    return this.change(() => this.openExisting(password));
  }

  restore(backup: Uint8Array, password: string): Promise<void> {
    return this.change(async () => {
      const network = await (await storeClass()).restore(
        backup,
        password,
        storePath(this.home, this.network),
        (found) => {
          if (this.named && found !== this.named) throw wrongNetwork('This backup', found, this.named);
          return storePath(this.home, found);
        },
      );
      await this.shut();
      this.chosenNetwork = network;
      await this.openExisting(password);
    });
  }

  /** Practice has no password to come back with, so locking leaves it. */
  lock(): Promise<void> {
    return this.change(() => this.shut());
  }

  useNetwork(network: Network): Promise<void> {
    return this.change(async () => {
      await this.shut();
      this.chosenNetwork = network;
    });
  }

  enterPractice(): Promise<void> {
    return this.change(async () => {
      if (this.practice) return;
      const path = storePath(join(this.home, 'practice'), 'regtest');
      const stores = await storeClass();
      const store = await (existsSync(path)
        ? stores.open(path, PRACTICE_PASSWORD)
        : stores.create(path, 'regtest', PRACTICE_PASSWORD));
      await this.adopt(store, true);
    });
  }

  leavePractice(): Promise<void> {
    return this.lock();
  }

  async watchIdleness(): Promise<void> {
    this.idleMinutes = await readIdleMinutes(this.store);
    if (this.host.shell === 'cli' || this.practice) return;
    this.idle.start(this.idleMinutes, () => {
      this.lock().catch((error: unknown) => this.log.note('locking when idle failed', error));
    });
  }

  async close(): Promise<void> {
    await this.lock();
    await this.resources.close('app');
  }

  private get path(): string {
    return storePath(this.home, this.chosenNetwork);
  }

  /** Changes take turns, so that a lock asked for during an unlock is not lost. */
  private change(work: () => Promise<void>): Promise<void> {
    const done = this.turn.then(work).finally(() => this.emit({ type: 'changed', topic: 'session' }));
    this.turn = Promise.allSettled([done]);
    return done;
  }

  private async openExisting(password: string): Promise<void> {
    if (!existsSync(this.path)) throw noStore(this.home, this.chosenNetwork);
    const store = await (await storeClass()).open(this.path, password);
    if (store.network === this.chosenNetwork) return this.adopt(store);
    await store.close();
    throw wrongNetwork(`The file ${this.path}`, store.network, this.chosenNetwork);
  }

  private async adopt(store: Store, practice = false): Promise<void> {
    await this.shut();
    this.openStore = store;
    this.practice = practice;
    await this.watchIdleness();
    this.log.note('unlocked');
    if (store.upgradeFault) this.log.note('upgrading the store failed', store.upgradeFault);
    if (this.host.shell === 'cli') return;
    if (!practice) rememberNetwork(this.home, this.network);
    await this.wiring.startBackground(this);
  }

  private async shut(): Promise<void> {
    const store = this.openStore;
    if (!store) return;
    this.idle.stop();
    this.untilLocked.abort();
    await this.resources.close('unlocked');
    this.openStore = undefined;
    this.practice = false;
    this.untilLocked = lockController();
    await store.close();
    // A call that was under way may have opened one again.
    await this.resources.close('unlocked');
  }
}

function noStore(home: string, network: Network): QuorateError {
  const others = networksInUse(home);
  const hint = others.length > 0 ? ` There is one for ${others.join(' and ')}: choose it with --network.` : '';
  return new QuorateError(
    'no-store',
    `There is no ${network} store in ${home}. Create one with "quorate init".${hint}`,
  );
}

function wrongNetwork(what: string, found: Network, wanted: Network): QuorateError {
  return new QuorateError('wrong-network', `${what} is for ${found}, and Quorate is set to ${wanted}.`);
}

/** Every call under way listens to it, and a window makes many at once. */
function lockController(): AbortController {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  return controller;
}
