import { createHash, pbkdf2 } from 'node:crypto';
import { promisify } from 'node:util';
import { z } from 'zod';
import { MAX_RELAYS } from '../../../shared/api/remote';
import { QuorateError } from '../../../shared/errors';
import { NETWORKS } from '../../../shared/networks';
import { readJson } from './json';
import { isPublicKey } from './keys';
import { readRelayUrl } from './relay-url';

const PREFIX = 'quorate-invite1:';
const CHECK_BYTES = 4;
const MAX_TEXT = 16_384;
const CODE_ROUNDS = 100_000;

const invitationSchema = z.object({
  key: z.string().refine(isPublicKey),
  secret: z.string().regex(/^[0-9a-f]{32}$/),
  relays: z.array(z.string()).min(1).max(MAX_RELAYS),
  network: z.enum(NETWORKS),
  forSetup: z.boolean(),
  expiresAt: z
    .number()
    .int()
    .min(0)
    .max(2 ** 48),
});
/** It says nothing about the wallet. */
export type InvitationContent = z.infer<typeof invitationSchema>;

const checkOf = (body: Buffer): Buffer => createHash('sha256').update(body).digest().subarray(0, CHECK_BYTES);

export function writeInvitation(invitation: InvitationContent): string {
  const body = Buffer.from(JSON.stringify(invitation));
  return `${PREFIX}${Buffer.concat([body, checkOf(body)]).toString('base64url')}.`;
}

/** Finds it in a message, however a mail program has wrapped or quoted its lines. */
export function readInvitation(text: string): InvitationContent {
  const joined = text.slice(0, MAX_TEXT).replace(/[\s>\u200b]/g, '');
  const encoded = new RegExp(`${PREFIX}([\\w-]*)`).exec(joined)?.[1];
  if (encoded === undefined) {
    throw new QuorateError('bad-invitation', `This is not an invitation. One begins with "${PREFIX}".`);
  }
  const bytes = Buffer.from(encoded, 'base64url');
  const body = bytes.subarray(0, -CHECK_BYTES);
  const invitation = checkOf(body).equals(bytes.subarray(-CHECK_BYTES)) && readJson(body.toString(), invitationSchema);
  if (!invitation)
    throw new QuorateError('bad-invitation', 'This invitation was cut off or changed. Copy all of it again.');
  return { ...invitation, relays: invitation.relays.map(readRelayUrl) };
}

/**
 * What two people compare by voice. Someone who swapped the invitation can try keys until both sides' codes agree, so
 * the code has 53 bits and each try is made slow: about 2^70 hashes in all.
 */
export async function pairingCode(secret: string, inviterKey: string, guestKey: string): Promise<string> {
  const bytes = await promisify(pbkdf2)(secret, `quorate pairing ${inviterKey} ${guestKey}`, CODE_ROUNDS, 16, 'sha256');
  const digits = (BigInt(`0x${bytes.toString('hex')}`) % 10n ** 16n).toString().padStart(16, '0');
  return digits.replace(/\d{4}(?=\d)/g, '$& ');
}
