import { z } from 'zod';
import { QuorateError } from '../../shared/errors';
import { NETWORKS, type Network } from '../../shared/networks';
import { seal, unseal } from './cipher';
import type { Database } from './database';
import { damaged } from './faults';
import { memoryHardKdf, newKdf, passwordKey, plainKdf } from './password-key';

export const FORMAT = 2;

const common = { network: z.enum(NETWORKS), wrappedKey: z.base64() };
const headerSchema = z.discriminatedUnion('format', [
  z.object({ format: z.literal(1), kdf: plainKdf, ...common }),
  z.object({ format: z.literal(FORMAT), kdf: memoryHardKdf, ...common }),
]);

/** The only part of a store that is in the clear. */
export type Header = z.infer<typeof headerSchema>;

const boundTo = (format: number, network: Network): Buffer => Buffer.from(`quorate ${format} ${network}`);

export async function wrapKey(dataKey: Buffer, password: string, network: Network): Promise<Header> {
  const kdf = newKdf();
  const wrapped = seal(await passwordKey(password, kdf), dataKey, boundTo(FORMAT, network));
  return { format: FORMAT, network, kdf, wrappedKey: wrapped.toString('base64') };
}

export async function unwrapKey(header: Header, password: string): Promise<Buffer> {
  const key = await passwordKey(password, header.kdf);
  try {
    return unseal(key, Buffer.from(header.wrappedKey, 'base64'), boundTo(header.format, header.network));
  } catch (cause) {
    throw new QuorateError('wrong-password', 'That is not the password of this store.', { cause });
  }
}

export async function writeHeader(database: Database, header: Header): Promise<void> {
  await database.query('INSERT OR REPLACE INTO meta VALUES (?, ?)', ['header', JSON.stringify(header)]);
}

export async function readHeader(database: Database): Promise<Header> {
  const [row] = await database.query<{ value: string }>('SELECT value FROM meta WHERE name = ?', ['header']);
  try {
    const json: unknown = JSON.parse(row?.value ?? '');
    const { format } = z.object({ format: z.number() }).parse(json);
    if (format <= FORMAT) return headerSchema.parse(json);
    throw new QuorateError(
      'store-too-new',
      `This store is in format ${format}, from a newer Quorate; this one reads up to format ${FORMAT}. Nothing was changed. Update Quorate.`,
    );
  } catch (cause) {
    throw cause instanceof QuorateError ? cause : damaged('its header cannot be read', cause);
  }
}
