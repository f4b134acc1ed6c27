import { z } from 'zod';
import { hasCode } from '../../../shared/errors';
import { toWalletPolicy } from '../../bitcoin/descriptor/bip388';
import type { Wallet } from '../../bitcoin/wallet';
import { collection, type Reader } from '../../store/records';
import type { StoredWallet } from '../wallets/record';

const schema = z.object({
  keyIndex: z.number().int(),
  name: z.string(),
  template: z.string(),
  keys: z.array(z.string()),
  hmac: z.string(),
});

/** The exact policy that one cosigner's Ledger approved, with the HMAC by which that device knows it again. */
export type Registration = z.infer<typeof schema>;

/** In the wallet's scope, by key index. */
export const REGISTRATIONS = collection('ledger-registration', schema);

function spelling({ template, keys }: { template: string; keys: string[] }): string {
  return [template, ...keys].join(' ');
}

function presentSpelling(wallet: Wallet): string | null {
  try {
    return spelling(toWalletPolicy(wallet));
  } catch (error) {
    if (hasCode(error, 'unsupported-format')) return null;
    throw error;
  }
}

/** Repairing a key's origin changes the policy, and the registrations of the old one no longer count. */
export async function currentRegistrations(reader: Reader, { record, wallet }: StoredWallet): Promise<Registration[]> {
  const present = presentSpelling(wallet);
  const stored = [...(await reader.list(REGISTRATIONS, record.id)).values()];
  return stored.filter((each) => spelling(each) === present).sort((a, b) => a.keyIndex - b.keyIndex);
}

/** One for each key that the device holds. The fingerprint only picks them: another seed cannot use their HMAC. */
export async function registrationsOf(
  reader: Reader,
  stored: StoredWallet,
  fingerprint: string,
): Promise<Registration[]> {
  const registrations = await currentRegistrations(reader, stored);
  return registrations.filter(({ keyIndex }) => stored.wallet.keys[keyIndex]?.fingerprint === fingerprint);
}
