import { OP } from '@scure/btc-signer/script.js';
import { groupDigits } from '../../../shared/amounts';
import type { Finding } from '../../../shared/findings';
import type { Network } from '../../../shared/networks';
import { type AccountKey, UNKNOWN_FINGERPRINT } from '../../../shared/policy';
import { SECONDS_PER_BLOCK, signaturesNeeded, unnamedCosigner } from '../../../shared/policy-words';
import { count, listWords } from '../../../shared/words';
import { hasOrigin } from '../keys/account';
import { parsePath } from '../keys/path';
import { decodeXpub } from '../keys/xpub';
import { operationsOf } from '../transaction/script';
import { holdersOf, type TapLeaf, type Wallet } from '../wallet';

const warn = (code: string, message: string): Finding => ({ code, severity: 'warn', message });
const note = (code: string, message: string): Finding => ({ code, severity: 'info', message });

/** `name` starts a sentence. */
export function keyFindings(key: AccountKey, name: string): Finding[] {
  if (key.fingerprint === UNKNOWN_FINGERPRINT) {
    const advice =
      "so a signing device will not find its key. Add the fingerprint and path on the wallet's Cosigners page.";
    return [warn('missing-fingerprint', `${name} has no master fingerprint, ${advice}`)];
  }
  const stated = parsePath(key.path).length;
  const { depth } = decodeXpub(key.xpub);
  if (stated === depth) return [];
  const advice = 'The addresses are not affected. If its device will not sign, check the path.';
  return [note('path-depth', `${name} has a path of ${stated} steps, but its xpub says ${depth}. ${advice}`)];
}

function sharedFingerprints(cosigners: { key: AccountKey; name: string }[]): Finding[] {
  const namesByFingerprint = new Map<string, string[]>();
  for (const { key, name } of cosigners) {
    namesByFingerprint.set(key.fingerprint, [...(namesByFingerprint.get(key.fingerprint) ?? []), name]);
  }
  namesByFingerprint.delete(UNKNOWN_FINGERPRINT);
  return [...namesByFingerprint]
    .filter(([, names]) => names.length > 1)
    .map(([fingerprint, names]) =>
      warn(
        'shared-fingerprint',
        `${listWords(names)} share the master fingerprint ${fingerprint}, so one seed probably holds them all. ` +
          'Whoever has that seed signs for each, and losing it loses each.',
      ),
    );
}

/** An internal key is easily taken for a placeholder, yet it overrides every script. */
function keyPathFindings({ keys: [internalKey], paths }: Wallet, name: string): Finding[] {
  if (!internalKey || paths.length < 2 || !paths.some(({ keyPath }) => keyPath)) return [];
  const joint = paths.find(({ keyPath, musig2 }) => keyPath && musig2);
  if (joint) {
    const people = signaturesNeeded(joint);
    const message = `The ${people} cosigners who share the taproot key can spend at any time, though a script asks for more.`;
    return paths.some((path) => signaturesNeeded(path) > people) ? [note('key-path', message)] : [];
  }
  if (!hasOrigin(internalKey)) {
    return [
      warn(
        'unknown-key-path',
        `${name} is the taproot key, which spends alone and at any time. It names no owner and is not provably ` +
          'unspendable. Find out who holds it before you send money here.',
      ),
    ];
  }
  const bypassed = paths.some((path) => signaturesNeeded(path) > 1);
  return bypassed ? [note('key-path', `${name} is the taproot key, and can spend alone at any time.`)] : [];
}

/** Bitcoin Knots applies BIP-110, which bars IF in a leaf and trees over seven levels deep. */
function relayFindings(wallet: Wallet): Finding[] {
  if (wallet.scriptType !== 'p2tr') return [];
  const barred = ({ script, depth }: TapLeaf): boolean =>
    depth > 7 || (operationsOf(script) ?? []).some(({ opcode }) => opcode === OP.IF || opcode === OP.NOTIF);
  if (!wallet.outputAt({ branch: 'receive', index: 0 }).taproot?.leaves.some(barred)) return [];
  const message =
    'This policy branches inside a taproot leaf, or has a very deep tree. Nodes that apply BIP-110, such as recent ' +
    'Bitcoin Knots, may refuse to watch it or to relay its payments. Use Bitcoin Core with it.';
  return [warn('restricted-script', message)];
}

function roundsFindings({ paths }: Wallet): Finding[] {
  if (!paths.every(({ musig2 }) => musig2)) return [];
  const message =
    'Every way to spend from this wallet needs MuSig2, which few programs and devices can sign, and it can make no ' +
    'proof or health check. Try a small payment in and out before you rely on it.';
  return [warn('musig-only', message)];
}

function sharedSigners(wallet: Wallet, nameOf: (keyIndex: number) => string): Finding[] {
  if (wallet.multisig) return [];
  const output = wallet.outputAt({ branch: 'receive', index: 0 });
  const found = wallet.paths.flatMap((path) => {
    const places = wallet
      .signersOf(output, path.index)
      .flatMap(({ key }) => holdersOf(key).map(({ keyIndex }) => keyIndex));
    const repeated = new Set(places.filter((keyIndex, at) => places.indexOf(keyIndex) < at));
    return repeated.size > 0 ? [{ repeated: [...repeated], people: signaturesNeeded(path) }] : [];
  });
  if (found.length === 0) return [];
  const who = [...new Set(found.flatMap(({ repeated }) => repeated))].map(nameOf);
  const fewest = Math.min(...found.map(({ people }) => people));
  const message =
    `${listWords(who)} ${who.length === 1 ? 'fills' : 'each fill'} several places in one way to spend, so it can take ` +
    `fewer people than the policy seems to ask for: ${count(fewest, 'cosigner')} can spend. Check that this is meant.`;
  return [warn('shared-signer', message)];
}

const DISTANT_YEARS = 50;
/** A height that each chain had near a date. Over decades, a few months' error does not matter. */
const KNOWN_HEIGHTS: Partial<Record<Network, [height: number, day: string]>> = {
  mainnet: [840_000, '2024-04-20'],
  testnet: [4_000_000, '2025-03-01'],
  testnet4: [0, '2024-05-03'],
  signet: [0, '2020-09-01'],
};

/** Only a height can be that far off: a lock in time ends by 2038, and a delay within 15 months. */
function distantLocks({ network, paths }: Wallet): Finding[] {
  const now = new Date();
  const [knownHeight, day] = KNOWN_HEIGHTS[network] ?? [0, now.toISOString()];
  return [...new Set(paths.flatMap(({ afterHeight }) => afterHeight ?? []))].flatMap((height) => {
    const year = new Date(Date.parse(day) + (height - knownHeight) * SECONDS_PER_BLOCK * 1000).getUTCFullYear();
    if (year - now.getUTCFullYear() <= DISTANT_YEARS) return [];
    const message =
      `One way to spend opens only at block ${groupDigits(height)}, in about the year ${year}. ` +
      'Do not count on it. If a date was meant, have the policy corrected before you send money here.';
    return [warn('distant-lock', message)];
  });
}

/** What a person should know before trusting a wallet. `names` is by key index. */
export function walletFindings(wallet: Wallet, names: readonly string[] = []): Finding[] {
  const cosigners = wallet.keys
    .filter(({ unspendable }) => !unspendable)
    .map((key, at) => ({ key, name: names[wallet.keys.indexOf(key)] ?? unnamedCosigner(at) }));
  const single = warn('single-key', 'This wallet has only one key. Whoever has it can spend, and losing it loses all.');
  return [
    ...(cosigners.length === 1 ? [single] : []),
    ...keyPathFindings(wallet, cosigners[0]?.name ?? ''),
    ...sharedSigners(wallet, (keyIndex) => cosigners.find(({ key }) => key === wallet.keys[keyIndex])?.name ?? ''),
    ...roundsFindings(wallet),
    ...distantLocks(wallet),
    ...relayFindings(wallet),
    ...sharedFingerprints(cosigners),
    ...cosigners.flatMap(({ key, name }) => keyFindings(key, name)),
  ];
}
