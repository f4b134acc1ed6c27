import type { HDKey } from '@scure/bip32';
import { signECDSA, signSchnorr, taprootTweakPrivKey } from '@scure/btc-signer/utils.js';
import { must, QuorateError } from '../../shared/errors';
import { SCRIPT_TYPES } from '../../shared/policy';
import { plainText } from '../../shared/text';
import { accountPath, parsePath } from '../bitcoin/keys/path';
import { decodeXpub } from '../bitcoin/keys/xpub';
import { signingPath } from '../bitcoin/review/signable';
import { ecdsaDigestOf, type Slot } from '../bitcoin/review/signatures';
import { timeSlice } from '../bitcoin/time-slice';
import { equalBytes } from '../bitcoin/transaction/bytes';
import { SIGHASH_ALL, SIGHASH_DEFAULT } from '../bitcoin/transaction/sighash';
import type { Wallet } from '../bitcoin/wallet';
import type { OfferedSignature, Signable, Signer } from './signer';

/** The wallet's account keys that come from this seed, by key index. The key itself decides, not its origin. */
function accountsOf(master: HDKey, wallet: Wallet): Map<number, HDKey> {
  const publicKeys = wallet.keys.map(({ xpub }) => decodeXpub(xpub).publicKey);
  const foundAt = (paths: readonly string[]): Map<number, HDKey> => {
    const accounts = new Map<number, HDKey>();
    for (const path of new Set(paths)) {
      const account = parsePath(path).reduce((key, step) => key.deriveChild(step), master);
      const keyIndex = publicKeys.findIndex((publicKey) => equalBytes(publicKey, must(account.publicKey)));
      if (keyIndex >= 0) accounts.set(keyIndex, account);
    }
    return accounts;
  };
  const stated = foundAt(wallet.keys.map(({ path }) => path));
  return stated.size > 0 ? stated : foundAt(SCRIPT_TYPES.map((type) => accountPath(type, wallet.network)));
}

function signInput({ own, sighasher }: Signable, index: number, { leaf }: Slot, secret: Uint8Array): Uint8Array {
  const output = must(own[index]);
  if (!output.taproot) {
    // RFC 6979, ground to a low R: the same signature every time, and a byte shorter.
    return Uint8Array.of(...signECDSA(ecdsaDigestOf(sighasher, index, output), secret, true), SIGHASH_ALL);
  }
  if (!sighasher.knowsAllSpent()) {
    throw new QuorateError(
      'unproven-amount',
      'A taproot signature covers the amount of every input, and this PSBT lacks one. Ask for a complete PSBT.',
    );
  }
  const digest = sighasher.taproot(index, leaf?.hash ?? null, SIGHASH_DEFAULT);
  return signSchnorr(digest, leaf ? secret : taprootTweakPrivKey(secret, output.taproot.merkleRoot ?? undefined));
}

/** Signs for one path only: a signature for every path could authorise a spend that nobody chose. */
export function softwareSigner(name: string, master: HDKey): Signer {
  return {
    async sign(request: Signable): Promise<OfferedSignature[]> {
      const { wallet } = request;
      const accounts = accountsOf(master, wallet);
      const key = `The key "${plainText(name)}"`;
      if (accounts.size === 0) {
        throw new QuorateError('not-a-cosigner', `${key} is not one of this wallet's cosigners. Choose another key.`);
      }
      const pathIndex = signingPath(request, [...accounts.keys()]);
      if (pathIndex === undefined) {
        throw new QuorateError(
          'not-on-path',
          `${key} has no part in the way of spending that this follows. Choose another key, or start again with another path.`,
        );
      }
      const branches = new Map<string, HDKey>();
      const signatures: OfferedSignature[] = [];
      const slice = timeSlice();
      for (const [inputIndex, output] of request.own.entries()) {
        for (const slot of output ? wallet.signersOf(output, pathIndex) : []) {
          const { keyIndex, steps, publicKey } = slot.key;
          const account = accounts.get(keyIndex);
          if (!account) continue;
          const branchId = [keyIndex, ...steps.slice(0, -1)].join('/');
          const branch =
            branches.get(branchId) ?? steps.slice(0, -1).reduce((node, step) => node.deriveChild(step), account);
          branches.set(branchId, branch);
          const last = steps.at(-1);
          // A key with no steps after it signs as it stands.
          const child = last === undefined ? account : branch.deriveChild(last);
          const signature = signInput(request, inputIndex, slot, must(child.privateKey));
          if (child !== account) child.wipePrivateData();
          signatures.push({ inputIndex, publicKey, leafHash: slot.leaf?.hash ?? null, signature });
        }
        if (slice.due()) await slice.rest();
      }
      return signatures;
    },
  };
}
