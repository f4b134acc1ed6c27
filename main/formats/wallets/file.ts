import { QuorateError } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import type { Network } from '../../../shared/networks';
import { BRANCHES, type Branch } from '../../../shared/policy';
import type { Wallet } from '../../bitcoin/wallet';
import type { Source } from '../source';

export interface FileCosigner {
  xpub: string;
  name: string | null;
  /** An id from shared/devices.ts. */
  device: string | null;
}

/** What a file can say about a wallet, beyond its descriptor. */
export interface WalletDetails {
  name: string | null;
  cosigners: FileCosigner[];
  /** A time is in seconds since 1970. */
  birthday: { height: number } | { time: number } | null;
  /** The first index of each branch that was never handed out. */
  nextIndex: Record<Branch, number>;
}

export interface WalletFile extends WalletDetails {
  format: string;
  wallet: Wallet;
  /** About the file, not the wallet's policy. */
  findings: Finding[];
}

export interface WalletReader {
  recognises(source: Source): boolean;
  read(source: Source, network: Network | undefined): Pick<WalletFile, 'format' | 'wallet'> & Partial<WalletFile>;
}

/** A wallet to write out. */
export interface WalletExport extends WalletDetails {
  wallet: Wallet;
  name: string;
  /** Of the user's other wallets, which a device must be able to tell from this one. */
  otherNames?: readonly string[];
}

/** Messages name lines and fields and never quote them, since a file may hold a secret that we did not recognise. */
export function badWalletFile(problem: string, line?: number): QuorateError {
  const message = `${problem} Export the wallet again from the program that made it.`;
  return new QuorateError('bad-wallet-file', message, line === undefined ? {} : { details: { line } });
}

export function severalWallets(): QuorateError {
  return new QuorateError(
    'several-wallets',
    'This file describes more than one wallet, or its descriptors disagree. Keep only the one that you want.',
  );
}

export function cannotExport(reason: string): QuorateError {
  return new QuorateError('unsupported-format', `${reason} Export the descriptor instead.`);
}

/** Equal scripts at the start of both branches mean equal keys and policy, however each was spelled. */
export function sameAddresses(first: Wallet, second: Wallet): boolean {
  // Sorting can leave keys in their given order by chance, so several indexes are compared.
  const places = [0, 1, 2].flatMap((index) => BRANCHES.map((branch) => ({ branch, index })));
  return (
    first.multisig?.sorted === second.multisig?.sorted &&
    places.every((place) => Buffer.compare(first.scriptAt(place), second.scriptAt(place)) === 0)
  );
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
