/** NIP-17: a text, sealed by its sender and wrapped under a key that is used once. */
import { createHash } from 'node:crypto';
import { unwrapEvent, wrapEvent } from 'nostr-tools/nip17';
import { z } from 'zod';
import { isPublicKey } from './keys';

export const GIFT_WRAP = 1059;
const DIRECT_MESSAGE = 14;
/** Common relays take no larger event, and we send none. */
export const MAX_EVENT_BYTES = 65_536;

export const wrapSchema = z.object({
  id: z.string().length(64),
  pubkey: z.string().length(64),
  sig: z.string().length(128),
  kind: z.literal(GIFT_WRAP),
  created_at: z.number().int(),
  tags: z.array(z.array(z.string().max(300)).max(5)).max(10),
  content: z.string().max(MAX_EVENT_BYTES),
});
export type Wrap = z.infer<typeof wrapSchema>;

const rumorSchema = z.object({
  kind: z.literal(DIRECT_MESSAGE),
  pubkey: z.string().refine(isPublicKey),
  content: z.string(),
});

export function seal(text: string, secretKey: string, to: string): Wrap {
  return { ...wrapEvent(Buffer.from(secretKey, 'hex'), { publicKey: to }, text), kind: GIFT_WRAP };
}

/** `from` is proven by the seal's signature. Null for whatever does not open: anyone can write to a key. */
export function unseal(wrap: Wrap, secretKey: string): { from: string; text: string } | null {
  try {
    const { pubkey, content } = rumorSchema.parse(unwrapEvent(wrap, Buffer.from(secretKey, 'hex')));
    return { from: pubkey, text: content };
  } catch {
    return null;
  }
}

/** Not the stated id, under which a relay could send rubbish to have the real event skipped as a repeat. */
export function wrapId({ pubkey, content }: Wrap): string {
  return createHash('sha256').update(pubkey).update(content).digest('base64url').slice(0, 16);
}
