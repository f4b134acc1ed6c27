import { contextBridge, ipcRenderer } from 'electron';
import type { Bridge } from '../shared/api';
import { CHANNELS } from '../shared/api/channels';
import type { AppEvent } from '../shared/api/events';

const listeners = new Set<(event: AppEvent) => void>();

// Electron's own event is not passed on: it would hand the page `ipcRenderer`.
ipcRenderer.on(CHANNELS.event, (_, event: AppEvent) => {
  for (const listener of listeners) listener(event);
});

const bridge: Bridge = {
  call: (request) => ipcRenderer.invoke(CHANNELS.call, request),
  cancel: (callId) => ipcRenderer.send(CHANNELS.cancel, callId),
  subscribe(listener) {
    listeners.add(listener);
    return () => void listeners.delete(listener);
  },
};

contextBridge.exposeInMainWorld('quorate', bridge);
