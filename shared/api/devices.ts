import { z } from 'zod';
import type { ErrorReport } from '../errors';
import { type AccountKey, SCRIPT_TYPES } from '../policy';
import { content, method, nameText, recordId, WHILE_LOCKED, walletRef } from './define';
import type { Review } from './payments';
import type { ProofView } from './proofs';

export interface LedgerStatus {
  connected: boolean;
  model: string | null;
  /** Why none can be seen, where that is more than "none is plugged in". */
  problem: ErrorReport | null;
}

export interface ExternalDevice {
  fingerprint: string | null;
  model: string;
  problem: string | null;
  /** Its row in the table of devices, where HWI names a driver that has one. */
  device?: string;
  /** What the command warned of. No key is read from such a device. */
  warning?: string;
}

const index = z
  .number()
  .int()
  .min(0)
  .max(2 ** 31 - 1);
const account = { scriptType: z.enum(SCRIPT_TYPES).default('p2wsh'), account: index.default(0) };
/** Only the CLI may name a command here; the window uses the one that the user confirmed. */
const command = z.string().max(4096).optional();
const fingerprint = z
  .string()
  .regex(/^[0-9a-f]{8}$/, 'must be eight lower-case hex digits')
  .optional();
/** What `quorate signer` offers: the software key if one is named, else the Ledger. `wallet` narrows it to one. */
const offer = { key: nameText.optional(), wallet: walletRef.optional(), fingerprint };

/** Calls that wait for a device report progress, and can be cancelled. */
export const deviceMethods = {
  'ledger.status': method<LedgerStatus>()({}, WHILE_LOCKED),
  'ledger.key': method<AccountKey>()(account, WHILE_LOCKED),
  /** A Ledger that holds several of the wallet's keys is registered only with `severalKeys`. */
  'ledger.register': method<{ fingerprint: string }>()({ wallet: walletRef, severalKeys: z.boolean().default(false) }),
  /** The cosigners that have registered this wallet's present policy. */
  'ledger.registrations': method<{ keyIndexes: number[] }>()({ wallet: walletRef }),
  'ledger.address': method<{ address: string }>()({ wallet: walletRef, index }),
  'ledger.sign': method<Review>()({ id: recordId }),
  'ledger.signProof': method<ProofView>()({ id: recordId }),
  'ledger.signMessage': method<{ fingerprint: string; path: string; address: string; signature: string }>()({
    wallet: walletRef,
    message: z.string().min(1).max(10_000),
  }),

  'external.command': method<{ command: string | null }>()({}),
  /** The shell asks the user, outside the page, before a command is kept. Null forgets it. */
  'external.choose': method<{ command: string | null }>()({ command: z.string().max(4096).nullable() }),
  'external.list': method<{ devices: ExternalDevice[] }>()({ command }, WHILE_LOCKED),
  'external.key': method<AccountKey>()({ command, fingerprint, ...account }, WHILE_LOCKED),
  'external.address': method<{ address: string }>()({ command, fingerprint, wallet: walletRef, index }),
  'external.sign': method<Review>()({ command, fingerprint, id: recordId }),
  'external.signProof': method<ProofView>()({ command, fingerprint, id: recordId }),

  /** Bitcoin Core's external signer protocol, with Quorate as the signer. */
  'core-signer.enumerate': method<{ signers: { fingerprint: string; model: string }[] }>()(
    { key: offer.key },
    WHILE_LOCKED,
  ),
  'core-signer.descriptors': method<{ receive: string[]; internal: string[] }>()({
    ...offer,
    account: index.default(0),
  }),
  'core-signer.address': method<{ address: string }>()({ ...offer, descriptor: z.string().max(100_000) }),
  'core-signer.sign': method<{ psbt: string }>()({ ...offer, content }),
};

export type CoreSignerMethod = Extract<keyof typeof deviceMethods, `core-signer.${string}`>;
