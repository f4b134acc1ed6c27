import { type ZodType, z } from 'zod';
import { MAX_SATS } from '../amounts';
import { MAX_LABEL_LENGTH, MAX_NAME_LENGTH } from '../limits';

export interface Method<Input extends ZodType = ZodType, Result = unknown> {
  input: Input;
  /** Whether it may be called while the store is locked. Everything else is refused then. */
  whileLocked: boolean;
  /** Carries the result's type; never set. */
  result?: Result;
}

/** Declares a method: `method<Result>()({ field: schema })`. Unknown fields are refused. */
export function method<Result>() {
  return <Shape extends z.ZodRawShape>(
    shape: Shape,
    { whileLocked = false }: { whileLocked?: boolean } = {},
  ): Method<z.ZodObject<Shape, z.core.$strict>, Result> => {
    let input: z.ZodObject<Shape, z.core.$strict> | undefined;
    return {
      // Made when first asked for, since a command calls few of the methods.
      get input() {
        input ??= z.strictObject(shape);
        return input;
      },
      whileLocked,
    };
  };
}

export const WHILE_LOCKED = { whileLocked: true };

/** A wallet's id or name. */
export const walletRef = z.string().min(1).max(200);
/** A payment's or proof's id. */
export const recordId = z.string().min(1).max(100);
export const nameText = z.string().trim().min(1).max(MAX_NAME_LENGTH);
export const labelText = z.string().max(MAX_LABEL_LENGTH);
export const sats = z.number().int().min(0).max(MAX_SATS);
export const feeRate = z.number().positive();
export const outpoint = z.string().regex(/^[0-9a-f]{64}:\d{1,10}$/, 'must be TXID:INDEX');
export const txid = z.string().regex(/^[0-9a-f]{64}$/, 'must be a transaction id');
/** A file, a paste or a scan, as it came: its kind is told from its content, and its reader checks its size. */
export const content = z.custom<Uint8Array>((value) => value instanceof Uint8Array, 'must be bytes');
/** Long lists cross to the window a page at a time. With no limit, the whole list is returned. */
export const page = { offset: z.number().int().min(0).default(0), limit: z.number().int().min(1).optional() };

export interface OutFile {
  fileName: string;
  bytes: Uint8Array;
}

export type Done = Record<string, never>;
