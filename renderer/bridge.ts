import type { Bridge, Reply } from '../shared/api';
import type { AppEvent } from '../shared/api/events';
import { fromWire, toWire } from '../shared/api/wire';
import { t } from './language';

declare global {
  interface Window {
    quorate?: Bridge;
  }
}

const RECONNECT_MS = 2000;

const UNREACHABLE: Reply = {
  ok: false,
  error: {
    code: 'shell-unreachable',
    message: t('Quorate has stopped. Start it again, and open the new address that it prints.'),
  },
};

/** The browser shell's way to main. */
function httpBridge(): Bridge {
  const headers = { authorization: `Bearer ${new URLSearchParams(location.search).get('token')}` };
  const listeners = new Set<(event: AppEvent) => void>();
  const tell = (event: AppEvent): void => {
    for (const listener of listeners) listener(event);
  };

  async function post(path: string, body: unknown): Promise<Reply> {
    try {
      const response = await fetch(path, { method: 'POST', headers, body: toWire(body) });
      return fromWire(await response.text()) as Reply;
    } catch {
      return UNREACHABLE;
    }
  }

  async function readEvents(): Promise<void> {
    const response = await fetch('/api/events', { headers });
    const reader = response.ok ? response.body?.pipeThrough(new TextDecoderStream()).getReader() : undefined;
    let partial = '';
    for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
      const lines = (partial + chunk.value).split('\n');
      partial = lines.pop() ?? '';
      for (const line of lines) tell(fromWire(line) as AppEvent);
    }
  }

  function listen(): void {
    // However the stream ends, the window asks for the session again, and so learns whether main is gone.
    const again = (): void => {
      tell({ type: 'changed', topic: 'session' });
      setTimeout(listen, RECONNECT_MS);
    };
    readEvents().then(again, again);
  }
  listen();

  return {
    call: (request) => post('/api/call', request),
    cancel: (callId) => void post('/api/cancel', callId),
    subscribe(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
}

export const bridge: Bridge = window.quorate ?? httpBridge();
