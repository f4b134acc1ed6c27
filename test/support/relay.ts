import { once } from 'node:events';
import { EventRepository, EventUtils, LogLevel } from '@nostr-relay/common';
import { NostrRelay } from '@nostr-relay/core';
import { Validator } from '@nostr-relay/validator';
import { WebSocketServer } from 'ws';

const matchesTags = (event, filter) =>
  !filter['#p'] || event.tags.some(([name, value]) => name === 'p' && filter['#p'].includes(value));

/**
 * A real relay on loopback. `faults` may be changed at any time: `drop(event)` says OK and stores nothing,
 * `refuse(event)` says no, `arrange(events)` edits each answer, and `pageSize` cuts it short.
 */
export async function startRelay({ guarded = false } = {}) {
  const events = [];
  const faults = {};
  const heard = [];
  class Memory extends EventRepository {
    isSearchSupported = () => false;
    destroy = async () => undefined;
    upsert(event) {
      const isDuplicate = events.some(({ id }) => id === event.id);
      if (!isDuplicate) events.push(event);
      return { isDuplicate };
    }
    find(filter) {
      const found = events
        .filter((event) => EventUtils.isMatchingFilter(event, filter) && matchesTags(event, filter))
        .sort((a, b) => b.created_at - a.created_at)
        .slice(0, Math.min(filter.limit ?? 500, faults.pageSize ?? 500));
      return faults.arrange?.(found) ?? found;
    }
  }
  const options = { logLevel: LogLevel.ERROR, filterResultCacheTtl: 0, eventHandlingResultCacheTtl: 0 };
  const relay = new NostrRelay(new Memory(), { ...options, hostname: guarded ? '127.0.0.1' : undefined });
  const validator = new Validator();
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0, maxPayload: 65_536 });
  let connections = 0;
  server.on('connection', (socket) => {
    connections++;
    if (faults.down) return socket.terminate();
    relay.handleConnection(socket);
    socket.on('close', () => relay.handleDisconnect(socket)).on('error', () => socket.terminate());
    socket.on('message', async (data) => {
      heard.push(String(data));
      const message = await validator.validateIncomingMessage(data);
      const [type, subject] = message;
      const say = (...frame) => socket.send(JSON.stringify(frame));
      // NIP-17 asks relays to guard wrapped events, which this one does not do by itself.
      if (guarded && type === 'REQ' && !relay.isAuthorized(socket))
        say('CLOSED', subject, 'auth-required: prove your key');
      else if (type === 'EVENT' && faults.refuse?.(subject)) say('OK', subject.id, false, 'rate-limited: slow down');
      else if (type === 'EVENT' && faults.drop?.(subject)) say('OK', subject.id, true, '');
      else await relay.handleMessage(socket, message);
    });
  });
  await once(server, 'listening');
  return {
    url: `ws://127.0.0.1:${server.address().port}`,
    events,
    faults,
    /** Every frame that a client sent. */
    heard,
    connections: () => connections,
    async close() {
      for (const socket of server.clients) socket.terminate();
      await new Promise((resolve) => server.close(resolve));
      await relay.destroy();
    },
  };
}
