import type { ZodType } from 'zod';

/** Null for text that is not JSON of this shape, which anyone may send. */
export function readJson<T>(text: string, schema: ZodType<T>): T | null {
  try {
    return schema.safeParse(JSON.parse(text)).data ?? null;
  } catch {
    return null;
  }
}
