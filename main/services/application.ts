import type { InputOf, MethodName, ResultOf } from '../../shared/api';
import type { OutFile } from '../../shared/api/define';
import type { AppEvent } from '../../shared/api/events';
import { QuorateError } from '../../shared/errors';
import { NETWORKS, type Network } from '../../shared/networks';
import { homeFolder } from '../store/home';
import { moveScrypt } from '../store/scrypt';
import type { App, Call, Callable, Host } from './context';
import { dispatch } from './dispatcher';
import { Session } from './session/session';

/** Quorate without a shell. */
export interface Application extends Callable {
  readonly app: App;
  /** For a name and an input that came from outside the process. */
  callUnchecked(name: string, input: unknown, call: Partial<Call>): Promise<unknown>;
  subscribe(listener: (event: AppEvent) => void): () => void;
  /** Keeps a file or link that the system asked us to open, until the window takes it. */
  open(file: OutFile): void;
}

function readNetwork(name: string | undefined): Network | undefined {
  if (!name) return undefined;
  const network = NETWORKS.find((known) => known === name.toLowerCase());
  if (network) return network;
  throw new QuorateError('unknown-network', `There is no network called "${name}". Use one of ${NETWORKS.join(', ')}.`);
}

export function createApplication(host: Host, options: { home?: string; network?: string } = {}): Application {
  const listeners = new Set<(event: AppEvent) => void>();
  const network = readNetwork(options.network ?? host.env.BITCOIN_NETWORK);
  const session = new Session(host, options.home ?? homeFolder(host.env), network, {
    emit(event) {
      for (const listener of listeners) listener(event);
    },
    openAnother: (home, itsNetwork, env = host.env) =>
      createApplication({ ...host, env, shell: 'cli' }, { home, network: itsNetwork }),
    async startBackground(app) {
      app.use((await import('./upkeep/background')).backgroundSync);
    },
  });
  if (host.scrypt) moveScrypt(host.scrypt, (error) => session.log.note('running scrypt apart failed', error));
  const callUnchecked: Application['callUnchecked'] = (name, input, { signal, progress }) =>
    dispatch(session, name, input, {
      signal: signal ?? new AbortController().signal,
      progress: (report) => progress?.(report),
    });

  return {
    app: session,
    callUnchecked,
    call: <Name extends MethodName>(name: Name, input: InputOf<Name>, call: Partial<Call> = {}) =>
      callUnchecked(name, input, call) as Promise<ResultOf<Name>>,
    subscribe(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    open(file) {
      session.opened.push(file);
      session.emit({ type: 'opened' });
    },
    close: () => session.close(),
  };
}
