import { pbkdf2, randomBytes } from 'node:crypto';
import { promisify } from 'node:util';
import { z } from 'zod';
import { QuorateError } from '../../shared/errors';
import { NETWORKS, type Network } from '../../shared/networks';
import { KEY_BYTES, seal, unseal } from './cipher';
import type { Database } from './database';
import { damaged } from './faults';

export const FORMAT = 1;
const KDF = 'pbkdf2-hmac-sha512';
const ROUNDS = 600_000;
/** A changed header must not be able to hang the unlock. */
const MAX_ROUNDS = 50_000_000;

const headerSchema = z.object({
  format: z.literal(FORMAT),
  network: z.enum(NETWORKS),
  kdf: z.object({ name: z.literal(KDF), rounds: z.number().int().min(ROUNDS).max(MAX_ROUNDS), salt: z.base64() }),
  wrappedKey: z.base64(),
});

/** The only part of a store that is in the clear. */
export type Header = z.infer<typeof headerSchema>;

function passwordKey(password: string, kdf: Header['kdf']): Promise<Buffer> {
  // The same password arrives composed from one keyboard and decomposed from another.
  return promisify(pbkdf2)(
    password.normalize('NFKC'),
    Buffer.from(kdf.salt, 'base64'),
    kdf.rounds,
    KEY_BYTES,
    'sha512',
  );
}

const boundTo = (network: Network): Buffer => Buffer.from(`quorate ${FORMAT} ${network}`);

export async function wrapKey(dataKey: Buffer, password: string, network: Network): Promise<Header> {
  const kdf: Header['kdf'] = { name: KDF, rounds: ROUNDS, salt: randomBytes(32).toString('base64') };
  const wrapped = seal(await passwordKey(password, kdf), dataKey, boundTo(network));
  return { format: FORMAT, network, kdf, wrappedKey: wrapped.toString('base64') };
}

export async function unwrapKey(header: Header, password: string): Promise<Buffer> {
  const key = await passwordKey(password, header.kdf);
  try {
    return unseal(key, Buffer.from(header.wrappedKey, 'base64'), boundTo(header.network));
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
