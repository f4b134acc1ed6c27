import { z } from 'zod';
import type { Finding } from '../findings';
import { content, type Done, method, nameText, type OutFile, recordId, WHILE_LOCKED, walletRef } from './define';
import { deviceId } from './device-id';

/** A BIP-322 signature being gathered. It spends a coin that cannot exist, and is never listed as a payment. */
export interface ProofView {
  id: string;
  walletId: string;
  /** A `health` check is a challenge that each cosigner signs, to show that their key still works. */
  purpose: 'ownership' | 'health';
  address: string;
  message: string;
  createdAt: number;
  signers: { keyIndex: number; name: string; fingerprint: string; signed: boolean }[];
  complete: boolean;
  /** As BIP-322 spells it, once complete. */
  signature: string | null;
  /** Who cannot sign it, and what a device will show. */
  findings: Finding[];
}

const id = recordId;
const message = z.string().max(10_000);
const address = z.string().max(100);

export const proofMethods = {
  'proof.list': method<{ proofs: ProofView[] }>()({ wallet: walletRef }),
  'proof.show': method<ProofView>()({ id }),
  /** With no address, the wallet's first. */
  'proof.create': method<ProofView>()({ wallet: walletRef, address: address.optional(), message }),
  'proof.startHealthCheck': method<ProofView>()({ wallet: walletRef }),
  'proof.sign': method<ProofView>()({ id, key: nameText }),
  'proof.add': method<ProofView>()({ id, content }),
  /** A health check comes in the form that `device` signs; with none, in the plain form, which all of them do. */
  'proof.export': method<OutFile>()({
    id,
    format: z.enum(['psbt', 'base64', 'bbqr', 'ur', 'specter']),
    device: deviceId.optional(),
  }),
  'proof.delete': method<Done>()({ id }),
  'proof.verify': method<{ valid: boolean; reason: string }>()(
    { address, message, signature: z.string().max(1_000_000) },
    WHILE_LOCKED,
  ),
};
