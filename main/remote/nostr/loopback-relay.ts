import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { type Filter, matchFilter } from 'nostr-tools/filter';
import { type WebSocket, WebSocketServer } from 'ws';
import { z } from 'zod';
import { MAX_EVENT_BYTES, type Wrap, wrapSchema } from './envelope';
import { readJson } from './json';

const MAX_EVENTS = 2_000;

const filterSchema = z.object({
  '#p': z.array(z.string()),
  since: z.number(),
  until: z.number().optional(),
  limit: z.number(),
});
const frameSchema = z.union([
  z.tuple([z.literal('EVENT'), wrapSchema]),
  z.tuple([z.literal('REQ'), z.string(), filterSchema]),
  z.tuple([z.literal('CLOSE'), z.string()]),
]);

export interface LoopbackRelay {
  url: string;
  close(): void;
}

/** As much of a relay as practice needs, in memory. Its random path keeps web pages and other users out. */
export async function startLoopbackRelay(): Promise<LoopbackRelay> {
  const path = `/${randomBytes(16).toString('hex')}`;
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0, path, maxPayload: MAX_EVENT_BYTES });
  const subscriptions = new Map<WebSocket, Map<string, Filter>>();
  const say = (socket: WebSocket, ...frame: unknown[]): void => socket.send(JSON.stringify(frame));
  let events: Wrap[] = [];

  function answer(socket: WebSocket, frame: z.infer<typeof frameSchema>): void {
    if (frame[0] === 'CLOSE') subscriptions.get(socket)?.delete(frame[1]);
    else if (frame[0] === 'REQ') {
      const [, id, filter] = frame;
      subscriptions.get(socket)?.set(id, filter);
      const found = events.filter((event) => matchFilter(filter, event)).sort((a, b) => b.created_at - a.created_at);
      for (const event of found.slice(0, filter.limit)) say(socket, 'EVENT', id, event);
      say(socket, 'EOSE', id);
    } else {
      const [, event] = frame;
      events = [...events.slice(1 - MAX_EVENTS), event];
      say(socket, 'OK', event.id, true, '');
      for (const [listener, filters] of subscriptions) {
        for (const [id, filter] of filters) if (matchFilter(filter, event)) say(listener, 'EVENT', id, event);
      }
    }
  }

  server.on('connection', (socket) => {
    subscriptions.set(socket, new Map());
    socket.on('close', () => subscriptions.delete(socket)).on('error', () => socket.terminate());
    socket.on('message', (data) => {
      const frame = readJson(String(data), frameSchema);
      if (frame) answer(socket, frame);
    });
  });
  await once(server, 'listening');
  return {
    url: `ws://127.0.0.1:${(server.address() as AddressInfo).port}${path}`,
    close() {
      for (const socket of server.clients) socket.terminate();
      server.close();
    },
  };
}
