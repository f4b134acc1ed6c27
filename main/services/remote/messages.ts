/**
 * What peers say. Each message states how one thing stands, and merges with what is held, so neither a repeat nor
 * the order of arrival matters. It is sent until the peer's receipt lists its digest.
 */
import { z } from 'zod';
import { labelText, txid } from '../../../shared/api/define';
import { MAX_SETUP_KEYS, setupPlan } from '../../../shared/api/remote';
import { LIMITS, MAX_NAME_LENGTH } from '../../../shared/limits';
import { digestSchema, MAX_PARTS } from '../../remote/nostr/parts';

/** How many digests a receipt lists. More than are ever on offer at once. */
export const MAX_HELD = 600;
/** How many messages of one peer may wait, whole or in part. */
export const MAX_WAITING = 400;
export const MAX_DECLINES = 50;
export const MAX_STAMP = 2 ** 48;

const name = z.string().max(MAX_NAME_LENGTH);
const stamp = z.number().int().min(0).max(MAX_STAMP);
const index = z
  .number()
  .int()
  .min(0)
  .max(2 ** 31);

export const stampedText = z.object({ text: labelText, at: stamp });
export const stampedLabel = stampedText.extend({ type: z.enum(['tx', 'addr', 'output']), ref: z.string().max(200) });
/** A null text is a refusal that was taken back. */
export const decline = z.object({ member: z.string().max(32), name, text: labelText.nullable(), at: stamp });
export const setupKey = z.object({ name, device: z.string().max(40), key: z.string().max(2200) });

export const receiptSchema = z.object({
  type: z.literal('receipt'),
  at: stamp,
  /** `refusal` is an error code. */
  held: z
    .array(
      z.object({
        digest: digestSchema,
        refusal: z
          .string()
          .regex(/^[a-z-]{1,60}$/)
          .nullable(),
      }),
    )
    .max(MAX_HELD),
  waiting: z.array(z.object({ digest: digestSchema, parts: z.array(index).max(MAX_PARTS) })).max(MAX_WAITING),
});

export const messageSchema = z.discriminatedUnion('type', [
  receiptSchema,
  z.object({ type: z.literal('hello'), secret: z.string().length(32), name }),
  z.object({ type: z.literal('accept'), name }),
  z.object({ type: z.literal('bye') }),
  z.object({ type: z.literal('setup'), at: stamp, plan: setupPlan, keys: z.array(setupKey).max(MAX_SETUP_KEYS) }),
  z.object({ type: z.literal('key'), at: stamp, key: setupKey }),
  z.object({
    type: z.literal('wallet'),
    descriptor: z.string().max(LIMITS.descriptor.bytes),
    cosigners: z.array(z.object({ keyIndex: index, name, device: z.string().max(40) })).max(1000),
  }),
  z.object({ type: z.literal('indexes'), receive: index, change: index }),
  z.object({
    type: z.literal('labels'),
    labels: z.array(stampedLabel).max(20_000),
  }),
  z.object({
    type: z.literal('payment'),
    psbt: z.base64(),
    /** The version before it, by its unsigned txid, and what this one is to that. Both are only claims. */
    after: txid.nullable(),
    kind: z.enum(['bump', 'retry', 'cancel']).nullable(),
    label: stampedText,
    outputLabels: z.record(z.string().max(100), labelText),
    note: labelText,
    author: name,
    declines: z.array(decline).max(MAX_DECLINES),
  }),
]);

export type Message = z.infer<typeof messageSchema>;
export type MessageOf<Type extends Message['type']> = Extract<Message, { type: Type }>;

/** `later`: it needs something that has not happened yet, and waits in the store. */
export type Taking = 'taken' | 'later';
