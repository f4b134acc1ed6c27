import { z } from 'zod';
import type { BsmsSetup } from '../../../shared/api/bsms';
import { QuorateError } from '../../../shared/errors';
import { collection, GLOBAL, type Reader } from '../../store/records';

const key = z.object({ fingerprint: z.string(), path: z.string(), xpub: z.string(), description: z.string() });

const setup = z.object({
  id: z.string(),
  name: z.string(),
  threshold: z.number(),
  scriptType: z.enum(['p2wsh', 'p2sh-p2wsh']),
  createdAt: z.number(),
  signers: z.array(z.object({ token: z.string(), key: key.nullable() })),
});

export type SetupRecord = z.infer<typeof setup>;

export const SETUPS = collection('bsms-setup', setup);

export async function loadSetup(reader: Reader, id: string): Promise<SetupRecord> {
  const record = await reader.get(SETUPS, GLOBAL, id);
  if (record) return record;
  throw new QuorateError('no-such-setup', 'There is no such BSMS set-up. It may have been finished or deleted.');
}

export function setupView({ id, name, threshold, signers }: SetupRecord): BsmsSetup {
  return { id, name, threshold, signers };
}
