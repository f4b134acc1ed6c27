import { z } from 'zod';
import { MAX_NAME_LENGTH } from '../limits';
import { SCRIPT_TYPES } from '../policy';
import { type Done, method } from './define';

const count = z.number().int().min(0).max(100);
const name = z.string().max(MAX_NAME_LENGTH);

const member = z.object({
  name,
  device: z.string().max(40),
  key: z.object({ fingerprint: z.string().max(8), path: z.string().max(2000), xpub: z.string().max(120) }),
  findings: z
    .array(
      z.object({
        code: z.string().max(60),
        severity: z.enum(['block', 'warn', 'info']),
        message: z.string().max(1000),
      }),
    )
    .max(20),
});

/** A wallet that is being set up. It holds no secret, and is checked in full only when the wallet is made. */
export const setupDraft = z.object({
  step: z.literal([0, 1, 2]),
  name,
  template: z.enum(['multisig', 'taproot', 'musig', 'inheritance', 'decaying']),
  scriptType: z.enum(SCRIPT_TYPES),
  threshold: count,
  keyCount: count,
  heirThreshold: count,
  heirCount: count,
  /** What a decaying wallet needs after the delay. */
  laterThreshold: count,
  /** As typed. */
  delay: z.string().max(20),
  delayUnit: z.enum(['blocks', 'days', 'weeks', 'months']),
  /** By seat. A device has another key for each script type, so each type has seats of its own. */
  members: z.record(z.string().max(40), member),
});
export type SetupDraft = z.infer<typeof setupDraft>;

/** Devices are kept in different places, so set-up can take days. One draft is stored for each network. */
export const setupMethods = {
  'setup.get': method<{ draft: SetupDraft | null }>()({}),
  /** Null forgets it. */
  'setup.save': method<Done>()({ draft: setupDraft.nullable() }),
};
