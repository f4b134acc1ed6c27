import type { HDKey } from '@scure/bip32';
import { signECDSA, signSchnorr, taprootTweakPrivKey } from '@scure/btc-signer/utils.js';
import { must, QuorateError } from '../../shared/errors';
import { SCRIPT_TYPES } from '../../shared/policy';
import { plainText } from '../../shared/text';
import { accountPath, parsePath } from '../bitcoin/keys/path';
import { decodeXpub } from '../bitcoin/keys/xpub';
import { openSessions } from '../bitcoin/musig/turn';
import { keysOfPath } from '../bitcoin/review/progress';
import { ecdsaDigestOf, type Slot } from '../bitcoin/review/signatures';
import { timeSlice } from '../bitcoin/time-slice';
import { equalBytes } from '../bitcoin/transaction/bytes';
import { SIGHASH_ALL, SIGHASH_DEFAULT } from '../bitcoin/transaction/sighash';
import { isAggregate, type Wallet } from '../bitcoin/wallet';
import { SecretNonces } from './secret-nonces';
import type { Offered, Signable, Signer } from './signer';
import { type Keyring, type RoundOptions, signRounds } from './software-musig';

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
  const digest = sighasher.taproot(index, leaf?.hash ?? null, SIGHASH_DEFAULT);
  return signSchnorr(digest, leaf ? secret : taprootTweakPrivKey(secret, output.taproot.merkleRoot ?? undefined));
}

function keyringOf(accounts: ReadonlyMap<number, HDKey>): Keyring {
  const branches = new Map<string, HDKey>();
  return {
    holds: ({ keyIndex }) => accounts.has(keyIndex),
    withSecret({ keyIndex, steps }, use) {
      const account = must(accounts.get(keyIndex));
      const branchId = [keyIndex, ...steps.slice(0, -1)].join('/');
      const branch =
        branches.get(branchId) ?? steps.slice(0, -1).reduce((node, step) => node.deriveChild(step), account);
      branches.set(branchId, branch);
      const last = steps.at(-1);
      // A key with no steps after it signs as it stands.
      const child = last === undefined ? account : branch.deriveChild(last);
      try {
        return use(must(child.privateKey));
      } finally {
        if (child !== account) child.wipePrivateData();
      }
    },
  };
}

interface NamedKey {
  name: string;
  master: HDKey;
}

/** The keys' accounts, and the first path that is allowed and that they all have a part in. */
function choosePathFor(
  request: Signable,
  keys: readonly NamedKey[],
): { accounts: Map<number, HDKey>; pathIndex: number } {
  const { wallet } = request;
  const accounts = new Map<number, HDKey>();
  let paths = [request.pathIndex, ...request.otherPaths];
  for (const { name, master } of keys) {
    const held = accountsOf(master, wallet);
    const key = `The key "${plainText(name)}"`;
    if (held.size === 0) {
      throw new QuorateError('not-a-cosigner', `${key} is not one of this wallet's cosigners. Choose another key.`);
    }
    paths = paths.filter((index) => keysOfPath(must(wallet.paths[index])).some((keyIndex) => held.has(keyIndex)));
    if (paths.length === 0) {
      throw new QuorateError(
        'not-on-path',
        `${key} has no part in the way of spending that this follows. Choose another key, or start again with another path.`,
      );
    }
    for (const [keyIndex, account] of held) accounts.set(keyIndex, account);
  }
  return { accounts, pathIndex: must(paths[0]) };
}

/** Signs for one path only: a signature for every path could authorise a spend that nobody chose. */
export function softwareSigners(keys: readonly NamedKey[], options: RoundOptions): Signer {
  return {
    async sign(request: Signable): Promise<Offered[]> {
      const { wallet, sighasher, own } = request;
      const { accounts, pathIndex } = choosePathFor(request, keys);
      if (wallet.scriptType === 'p2tr' && !sighasher.knowsAllSpent()) {
        throw new QuorateError(
          'unproven-amount',
          'A taproot signature covers the amount of every input, and this PSBT lacks one. Ask for a complete PSBT.',
        );
      }
      const keyring = keyringOf(accounts);
      const offered: Offered[] = await signRounds(openSessions(request, pathIndex), keyring, options);
      if (options.nonceOnly) return offered;
      const slice = timeSlice();
      for (const [inputIndex, output] of own.entries()) {
        for (const slot of output ? wallet.signersOf(output, pathIndex) : []) {
          const { key, leaf } = slot;
          if (isAggregate(key) || !keyring.holds(key)) continue;
          const signature = keyring.withSecret(key, (secret) => signInput(request, inputIndex, slot, secret));
          offered.push({ inputIndex, publicKey: key.publicKey, leafHash: leaf?.hash ?? null, signature });
        }
        if (slice.due()) await slice.rest();
      }
      return offered;
    },
  };
}

export function softwareSigner(name: string, master: HDKey): Signer {
  return softwareSigners([{ name, master }], { nonces: new SecretNonces(), nonceOnly: false });
}
