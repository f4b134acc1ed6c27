import { z } from 'zod';
import { MAX_RELAYS } from '../../../shared/api/remote';
import { QuorateError } from '../../../shared/errors';
import { readRelayUrl } from '../../remote/nostr/relay-url';
import { collection, GLOBAL, type Reader, type Writer } from '../../store/records';
import type { App, Resource } from '../context';

const settings = z.object({ relays: z.array(z.string()), name: z.string() });
type Settings = z.infer<typeof settings>;
const SETTINGS = collection('remote-settings', settings);

function relayList(urls: readonly string[]): string[] {
  const relays = [...new Set(urls.filter((url) => url.trim()).map(readRelayUrl))];
  if (relays.length <= MAX_RELAYS) return relays;
  throw new QuorateError('too-large', `That makes more than ${MAX_RELAYS} relays. Remove some from the list first.`);
}

export async function storedSettings(reader: Reader): Promise<Settings> {
  return (await reader.get(SETTINGS, GLOBAL, 'remote')) ?? { relays: [], name: '' };
}

export async function changeSettings(writer: Writer, change: Partial<Settings>): Promise<void> {
  const held = await storedSettings(writer);
  const next = { relays: relayList(change.relays ?? held.relays), name: change.name ?? held.name };
  await writer.put(SETTINGS, GLOBAL, 'remote', next);
}

/** Practice uses no relay but its own, once that has been started. */
export const practiceRelay: Resource<{ url: string }> = { lifetime: 'unlocked', open: () => ({ url: '' }) };

export function relayOverride(app: App): string | undefined {
  return app.practice ? app.use(practiceRelay).url : app.host.env.QUORATE_RELAYS || undefined;
}

/** There is no default. */
export async function chosenRelays(app: App, reader: Reader): Promise<string[]> {
  const override = relayOverride(app);
  return override === undefined ? (await storedSettings(reader)).relays : relayList(override.split(','));
}

export function noRelay(): QuorateError {
  return new QuorateError('no-relay', 'No relay is chosen. Choose two or three Nostr relays first.');
}
