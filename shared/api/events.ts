import type { Notice } from './daily';

export interface Progress {
  /** In plain words, such as "Scanning the chain" or "Confirm on your Ledger". */
  message: string;
  /** From 0 to 1, where it is known. */
  fraction?: number;
  /** For screens that show more than the words, such as `confirm-on-device`. */
  step?: string;
  /** What the user should compare with a device meanwhile. */
  compare?: string[];
}

export type Topic = 'session' | 'node' | 'wallets' | 'payments' | 'devices' | 'payjoin' | 'remote';

export type AppEvent =
  /** Something changed without the window asking, so what it shows of the topic is out of date. */
  | { type: 'changed'; topic: Topic }
  | { type: 'progress'; callId: string; progress: Progress }
  /** The system asked us to open a file or a `bitcoin:` link. `session.takeOpened` gives it once unlocked. */
  | { type: 'opened' }
  | { type: 'notice'; notice: Notice }
  | { type: 'menu'; action: 'new-wallet' | 'import' | 'settings' | 'help' };

/** One call's line to its caller. */
export interface Call {
  signal: AbortSignal;
  progress(progress: Progress): void;
}
