import type { NodeSettings } from '../../../shared/api/node';
import { hasCode, QuorateError } from '../../../shared/errors';
import { Connection } from '../../chain/core/connection';
import { type Endpoint, endpointFindings, endpointOf } from '../../chain/core/endpoint';
import { coreSource } from '../../chain/core/source';
import type { ChainSource, OpenOptions } from '../../chain/source';
import { pause } from '../../chain/task';
import type { App } from '../context';
import type { SourceChoice } from './choice';
import { electrumChoice } from './electrum';
import { ownNodeEndpoint } from './own-node';
import { practiceEndpoint } from './practice-node';
import { storedSettings, withOverrides } from './settings';

/** How long a node that has just been started may take to open its port and write its cookie. */
const LISTEN_WAITS = 100;

function coreChoice(endpoint: Endpoint): SourceChoice {
  return {
    kind: 'core',
    address: endpoint.address,
    findings: endpointFindings(endpoint),
    open: async (options) => coreSource(await Connection.open(endpoint, options)),
  };
}

function ownNodeChoice(app: App, { ownNode, proxy }: NodeSettings): SourceChoice | null {
  if (!ownNode) return null;
  async function open(options: OpenOptions): Promise<ChainSource> {
    for (let waits = 0; ; waits++) {
      const { endpoint, ours } = await ownNodeEndpoint(app, proxy);
      try {
        return await coreChoice(endpoint).open(options);
      } catch (error) {
        if (!ours || !hasCode(error, 'node-unreachable', 'node-auth')) throw error;
        if (options.patient === false || waits === LISTEN_WAITS) {
          throw new QuorateError('node-starting', 'The node is still starting. Try again in a while.', {
            cause: error,
          });
        }
        await pause(100, options.signal);
      }
    }
  }
  return { kind: 'own-node', address: 'This computer, run by Quorate', findings: [], open };
}

/** The first that the settings name is used. Failing all, it is Bitcoin Core, by default on this computer. */
const SOURCES = [electrumChoice, ownNodeChoice];

/** Refuses settings that could never work. */
export function chooseSource(app: App, settings: NodeSettings): SourceChoice {
  for (const choose of SOURCES) {
    const choice = choose(app, settings);
    if (choice) return choice;
  }
  return coreChoice(endpointOf(settings, app.network, app.host.env));
}

/** In practice no setting or variable counts, so play money and a real node never meet. */
export async function chosenSource(app: App): Promise<SourceChoice> {
  if (app.practice) return coreChoice(practiceEndpoint(app));
  return chooseSource(app, withOverrides(await storedSettings(app), app.host.env));
}

export async function openSource(app: App, options: OpenOptions = {}): Promise<ChainSource> {
  return (await chosenSource(app)).open(options);
}

/** For what only Bitcoin Core does. */
export async function connectNode(app: App, options: OpenOptions = {}): Promise<Connection> {
  if (app.practice) return Connection.open(practiceEndpoint(app), options);
  const settings = withOverrides(await storedSettings(app), app.host.env);
  if (settings.electrum?.length) throw new QuorateError('node-needed', 'An Electrum server cannot do this.');
  const endpoint = settings.ownNode
    ? (await ownNodeEndpoint(app, settings.proxy)).endpoint
    : endpointOf(settings, app.network, app.host.env);
  return Connection.open(endpoint, options);
}
