import type { z } from 'zod';
import type { ErrorReport } from '../errors';
import { bsmsMethods } from './bsms';
import { chainMethods } from './chain';
import { coinMethods } from './coins';
import { dailyMethods } from './daily';
import { deviceMethods } from './devices';
import { disputeMethods } from './disputes';
import type { AppEvent } from './events';
import { fileMethods } from './files';
import { keyMethods } from './keys';
import { labelMethods } from './labels';
import { nodeMethods } from './node';
import { payjoinMethods } from './payjoin';
import { paymentMethods } from './payments';
import { practiceMethods } from './practice';
import { proofMethods } from './proofs';
import { remoteMethods } from './remote';
import { sessionMethods } from './session';
import { setupMethods } from './setup';
import { spendMethods } from './spend';
import { walletMethods } from './wallets';

/** The one contract between main and every shell. */
export const methods = {
  ...sessionMethods,
  ...nodeMethods,
  ...practiceMethods,
  ...keyMethods,
  ...walletMethods,
  ...setupMethods,
  ...disputeMethods,
  ...bsmsMethods,
  ...chainMethods,
  ...coinMethods,
  ...labelMethods,
  ...spendMethods,
  ...paymentMethods,
  ...payjoinMethods,
  ...proofMethods,
  ...remoteMethods,
  ...fileMethods,
  ...deviceMethods,
  ...dailyMethods,
};

export type MethodName = keyof typeof methods;
export type InputOf<Name extends MethodName> = z.input<(typeof methods)[Name]['input']>;
export type ResultOf<Name extends MethodName> = NonNullable<(typeof methods)[Name]['result']>;

export interface Request {
  /** Chosen by the caller, to match progress events and to cancel. */
  callId: string;
  method: string;
  input: unknown;
}

export type Reply = { ok: true; value: unknown } | { ok: false; error: ErrorReport };

/** All that the window can reach. Preload puts it at `window.quorate`; in the browser shell it goes over HTTP. */
export interface Bridge {
  call(request: Request): Promise<Reply>;
  cancel(callId: string): void;
  subscribe(listener: (event: AppEvent) => void): () => void;
}
