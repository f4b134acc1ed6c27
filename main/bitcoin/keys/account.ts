import { QuorateError } from '../../../shared/errors';
import { type AccountKey, type ScriptType, UNKNOWN_FINGERPRINT } from '../../../shared/policy';
import { formatPath, formatSteps, type HardenedMark, parsePath } from './path';
import { refuseSecrets } from './secrets';
import { decodeXpub, PREFIXES } from './xpub';

export type Origin = Pick<AccountKey, 'fingerprint' | 'path'>;

export const NO_ORIGIN: Origin = { fingerprint: UNKNOWN_FINGERPRINT, path: 'm' };

export function hasOrigin({ fingerprint, path }: Origin): boolean {
  return fingerprint !== NO_ORIGIN.fingerprint || path !== NO_ORIGIN.path;
}

export function parseFingerprint(text: string): string {
  const fingerprint = text.trim().toLowerCase();
  if (/^[0-9a-f]{8}$/.test(fingerprint)) return fingerprint;
  throw new QuorateError(
    'bad-fingerprint',
    'A fingerprint is eight hex digits, such as 73c5da0a. Check it on the signer.',
  );
}

/** As a person types them. */
export function parseOrigin({ fingerprint, path }: Origin): Origin {
  return { fingerprint: parseFingerprint(fingerprint), path: formatPath(parsePath(path.replace(/[‘’′]/g, "'"))) };
}

/** Splits `[fingerprint/path]` off the front of a key expression. */
export function splitOrigin(text: string): { origin: Origin; rest: string } {
  if (!text.startsWith('[')) return { origin: NO_ORIGIN, rest: text };
  const match = /^\[([^\]/]*)(\/[^\]]+)?\](.*)$/s.exec(text);
  if (!match) throw new QuorateError('bad-key', "A key's origin should look like [73c5da0a/48h/0h/0h/2h].");
  const [, fingerprint = '', path = '', rest = ''] = match;
  // Some signers write the path with its `m`.
  const steps = parsePath(path.replace(/^\/m(?=\/|$)/, ''));
  return { origin: { fingerprint: parseFingerprint(fingerprint), path: formatPath(steps) }, rest };
}

/** Reads `[fingerprint/path]xpub`. The origin may be missing, and the usual branches may follow. */
export function parseAccountKey(text: string): AccountKey & { prefix: string } {
  refuseSecrets(text);
  const { origin, rest } = splitOrigin(text.trim());
  const bare = rest.replace(/\/(\*\*|(0|<0;1>)\/\*)$/, '');
  if (bare.includes('/')) {
    throw new QuorateError('bad-key', "The key is followed by derivation steps. Give the account's own xpub instead.");
  }
  const { xpub, prefix } = decodeXpub(bare);
  return { ...origin, xpub, prefix };
}

export function formatOrigin(origin: Origin, mark: HardenedMark = 'h'): string {
  return hasOrigin(origin) ? `[${origin.fingerprint}${formatSteps(parsePath(origin.path), mark)}]` : '';
}

export function formatAccountKey(key: AccountKey, mark: HardenedMark = 'h'): string {
  return formatOrigin(key, mark) + key.xpub;
}

/** A signer that exported a key for one script type may not find, or may refuse, a wallet of another. */
export function checkPrefix(prefix: string, scriptType: ScriptType): void {
  const stated = PREFIXES.find((known) => known.prefix === prefix)?.scriptType ?? null;
  if (stated === null || stated === scriptType) return;
  const wanted = scriptType.toUpperCase();
  const meant = stated === 'single-key' ? 'a single-key wallet' : stated.toUpperCase();
  throw new QuorateError(
    'script-type-mismatch',
    `A key that starts with ${prefix} was exported for ${meant}, but this wallet is ${wanted}. ` +
      `Export the signer's ${wanted} multisig key, or choose the script type that matches.`,
    { details: { prefix, expected: scriptType, found: stated } },
  );
}
