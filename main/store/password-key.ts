import { pbkdf2, randomBytes } from 'node:crypto';
import { promisify } from 'node:util';
import { z } from 'zod';
import { KEY_BYTES } from './cipher';
import { runScrypt } from './scrypt';

const ROUNDS = 600_000;
/** With blocks of 1 KiB, this fills 64 MiB. */
const SCRYPT_BLOCKS = 2 ** 16;
/** A changed header must not be able to hang the unlock, or to use up the memory. */
const MAX_ROUNDS = 50_000_000;
const MAX_SCRYPT_BLOCKS = 2 ** 20;

const pbkdf2Fields = { rounds: z.number().int().min(ROUNDS).max(MAX_ROUNDS), salt: z.base64() };

/** Of format 1. */
export const plainKdf = z.object({ name: z.literal('pbkdf2-hmac-sha512'), ...pbkdf2Fields });

export const memoryHardKdf = z.object({
  name: z.literal('scrypt+pbkdf2-hmac-sha512'),
  ...pbkdf2Fields,
  scrypt: z.object({
    N: z
      .number()
      .min(SCRYPT_BLOCKS)
      .max(MAX_SCRYPT_BLOCKS)
      .refine((blocks) => Number.isInteger(Math.log2(blocks))),
    r: z.literal(8),
    p: z.literal(1),
  }),
});

type MemoryHardKdf = z.infer<typeof memoryHardKdf>;

export function newKdf(): MemoryHardKdf {
  return {
    name: 'scrypt+pbkdf2-hmac-sha512',
    rounds: ROUNDS,
    salt: randomBytes(32).toString('base64'),
    scrypt: { N: SCRYPT_BLOCKS, r: 8, p: 1 },
  };
}

function byPbkdf2(secret: Buffer, salt: Buffer, rounds: number): Promise<Buffer> {
  return promisify(pbkdf2)(secret, salt, rounds, KEY_BYTES, 'sha512');
}

function byScrypt(secret: Buffer, salt: Buffer, cost: MemoryHardKdf['scrypt']): Promise<Uint8Array> {
  return runScrypt(secret, salt, KEY_BYTES, { ...cost, maxmem: 2 * 128 * cost.r * cost.N });
}

/** The two halves run side by side, so the user waits for the slower one while each guess costs a thief both. */
export async function passwordKey(password: string, kdf: z.infer<typeof plainKdf> | MemoryHardKdf): Promise<Buffer> {
  // The same password arrives composed from one keyboard and decomposed from another.
  const secret = Buffer.from(password.normalize('NFKC'));
  const salt = Buffer.from(kdf.salt, 'base64');
  if (!('scrypt' in kdf)) return byPbkdf2(secret, salt, kdf.rounds);
  const halves = await Promise.all([byScrypt(secret, salt, kdf.scrypt), byPbkdf2(secret, salt, kdf.rounds)]);
  return byPbkdf2(Buffer.concat(halves), salt, 1);
}
