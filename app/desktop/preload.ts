import { contextBridge, ipcRenderer } from 'electron';
import { CALL_CHANNEL, eventChannel } from './ipc/channels';
import type { Bridge } from './ipc/contract';

const bridge: Bridge = {
  call: (name, input) => ipcRenderer.invoke(CALL_CHANNEL, name, input),
  subscribe(name, listener) {
    // The event itself stays here: it would give the page `ipcRenderer`.
    const forward = (_event: unknown, payload: Parameters<typeof listener>[0]): void => listener(payload);
    ipcRenderer.on(eventChannel(name), forward);
    return () => void ipcRenderer.off(eventChannel(name), forward);
  },
};

contextBridge.exposeInMainWorld('earshot', bridge);
