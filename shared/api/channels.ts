/** The IPC channels between preload and main. */
export const CHANNELS = { call: 'quorate:call', cancel: 'quorate:cancel', event: 'quorate:event' } as const;
