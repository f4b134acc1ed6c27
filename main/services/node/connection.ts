import { Connection } from '../../chain/core/connection';
import { type Endpoint, endpointOf } from '../../chain/core/endpoint';
import { coreSource } from '../../chain/core/source';
import type { ChainSource, OpenOptions } from '../../chain/source';
import type { App } from '../context';
import { practiceEndpoint } from '../practice/chain';
import { storedSettings, withOverrides } from './settings';

/** In practice no setting or variable counts, so play money and a real node never meet. */
export async function nodeEndpoint(app: App): Promise<Endpoint> {
  if (app.practice) return practiceEndpoint(app);
  return endpointOf(withOverrides(await storedSettings(app), app.host.env), app.network, app.host.env);
}

export async function connectNode(app: App, options: OpenOptions = {}): Promise<Connection> {
  return Connection.open(await nodeEndpoint(app), options);
}

export async function openSource(app: App, options: OpenOptions = {}): Promise<ChainSource> {
  return coreSource(await connectNode(app, options));
}
