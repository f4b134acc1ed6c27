import { QuorateError } from '../../../../shared/errors';
import { fromHex, toHex } from '../../../bitcoin/hash';
import { checkEndpoint } from '../../../bitcoin/payjoin/endpoint';
import type { GatewayKey } from '../../../bitcoin/payjoin/v2/mailbox';
import { Directory } from '../../../remote/directory';
import { reachOf } from '../../../remote/route';
import { GLOBAL } from '../../../store/records';
import type { App } from '../../context';
import { nodeProxy } from '../../node/settings';
import { SERVERS, type Session } from './records';

/** The one given, which is then remembered, or the last one given. */
export async function chosenServer(app: App, what: 'relay' | 'directory', given: string | undefined): Promise<URL> {
  const text = given || (await app.store.read((reader) => reader.get(SERVERS, GLOBAL, what)));
  if (!text)
    throw new QuorateError(
      `${what}-needed`,
      `This kind of payjoin goes through a ${what}, and Quorate picks none for you. Name one.`,
    );
  const url = new URL(checkEndpoint(text, app.network, what).origin);
  if (given) await app.store.write((writer) => writer.put(SERVERS, GLOBAL, what, url.origin));
  return url;
}

export function checkApart(relay: URL, directory: URL): void {
  if (relay.hostname !== directory.hostname || reachOf(relay.hostname) !== 'network') return;
  throw new QuorateError(
    'bad-payjoin-endpoint',
    'The relay is there to hide this computer from the directory, so it must be run by someone else. Choose another.',
  );
}

export function storedKey({ id, publicKey }: GatewayKey): Session['gateway'] {
  return { id, publicKey: toHex(publicKey) };
}

export async function directoryOf(app: App, { gateway, relay }: Session, signal: AbortSignal): Promise<Directory> {
  const key = { id: gateway.id, publicKey: fromHex(gateway.publicKey) };
  return new Directory(key, { relay: new URL(relay), proxy: await nodeProxy(app), signal });
}
