/** A message of any size as texts that each fit one event. */
import { createHash } from 'node:crypto';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { z } from 'zod';
import { readJson } from './json';

/** Holds a PSBT of 2 MiB in base64, with its labels. */
export const MAX_MESSAGE_BYTES = 3 * 1024 * 1024;
/** Twice sealed, this much in base64 stays under a relay's 64 KiB. */
const PART_BYTES = 18_000;
export const MAX_PARTS = Math.ceil(MAX_MESSAGE_BYTES / PART_BYTES) + 1;

export const digestSchema = z.string().regex(/^[0-9a-f]{32}$/);

const partSchema = z
  .object({
    quorate: z.literal(1),
    digest: digestSchema,
    index: z.number().int().min(0),
    count: z.number().int().min(1).max(MAX_PARTS),
    data: z.base64().max((PART_BYTES / 3) * 4),
  })
  .refine(({ index, count }) => index < count);
export type Part = z.infer<typeof partSchema>;

export function digestOf(message: string): string {
  return createHash('sha256').update(message).digest('hex').slice(0, 32);
}

export function split(message: string): Part[] {
  const packed = deflateRawSync(message);
  const digest = digestOf(message);
  const count = Math.ceil(packed.length / PART_BYTES);
  return Array.from({ length: count }, (_, index) => {
    const data = packed.subarray(index * PART_BYTES, (index + 1) * PART_BYTES).toString('base64');
    return { quorate: 1, digest, index, count, data };
  });
}

export function readPart(text: string): Part | null {
  return readJson(text, partSchema);
}

/** Takes each part's data in order. Null unless it inflates, within the limit, to the message of this digest. */
export function join(digest: string, data: readonly string[]): string | null {
  try {
    const packed = Buffer.concat(data.map((each) => Buffer.from(each, 'base64')));
    const message = inflateRawSync(packed, { maxOutputLength: MAX_MESSAGE_BYTES }).toString();
    return digestOf(message) === digest ? message : null;
  } catch {
    return null;
  }
}
