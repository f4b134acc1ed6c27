import { type ZodType, z } from 'zod';
import { MAX_SATS } from '../../../shared/amounts';
import { oddReply, Refusal } from './errors';

export const hash = z.string().regex(/^[0-9a-f]{64}$/);
export const count = z.number().int().min(0);

/** The library gives a number of more than 15 characters as a string. */
export const decimal = z.union([z.number(), z.string().regex(/^\d+(\.\d+)?(e[-+]?\d+)?$/)]);
export const fraction = decimal.transform((value) => Math.min(1, Math.max(0, Number(value))));

/** Bitcoin as satoshis, by way of decimal digits: 0.29 times 1e8 is 28999999.999999996. It serves for rates too. */
export const btcAsSats = decimal
  .transform((value) => Number(Number(value).toFixed(8).replace('.', '')))
  .pipe(count.max(MAX_SATS));

/** Checks one answer against what Bitcoin Core gives, and throws it if it is a refusal. */
export function readAnswer<T>(method: string, answer: unknown, schema: ZodType<T>): T {
  if (answer instanceof Refusal) throw answer;
  const parsed = schema.safeParse(answer);
  if (!parsed.success) throw oddReply(method, parsed.error);
  return parsed.data;
}
