import { z } from 'zod';
import { QuorateError } from '../../../shared/errors';
import { collection } from '../../store/records';
import type { PaymentRecord } from '../payments/records';
import { decline, stampedText } from './messages';
import { stampAfter } from './stamps';

const MAX_PSBT_BYTES = 2 * 1024 * 1024;

const share = z.object({
  /** The link by which it first came; null if it was shared here. */
  linkId: z.string().nullable(),
  author: z.string(),
  note: z.string(),
  label: stampedText,
  declines: z.array(decline),
  /** The cosigners, by key index, whose signatures came from peers. Any others were added here. */
  signedThere: z.array(z.number()),
  sharedAt: z.number(),
});
export type Share = z.infer<typeof share>;

/** The shared versions of a wallet's payments, by unsigned txid. One outlives its payment, so that a deletion holds. */
export const SHARES = collection('remote-share', share);

export function newShare(fields: Pick<Share, 'linkId' | 'author' | 'note' | 'label'>): Share {
  return { declines: [], signedThere: [], sharedAt: Date.now(), ...fields };
}

/** The payment's label, stamped anew if it was changed here. */
export function currentLabel({ label }: Share, record: PaymentRecord): Share['label'] {
  return record.label === label.text ? label : { text: record.label, at: stampAfter(label.at) };
}

export function fitsMessage(psbtBase64: string): boolean {
  return Buffer.byteLength(psbtBase64, 'base64') <= MAX_PSBT_BYTES;
}

export function checkFits(psbtBase64: string): void {
  if (fitsMessage(psbtBase64)) return;
  throw new QuorateError(
    'too-large',
    'A shared payment may be at most 2 MiB, and this one is larger. Pass it as a file.',
    {
      details: { limitBytes: MAX_PSBT_BYTES },
    },
  );
}
