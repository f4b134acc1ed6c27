import { type ScriptType, UNKNOWN_FINGERPRINT } from '../../../shared/policy';

/** One of the accounts in a signer's export, as written and not yet checked. */
export interface OfferedKey {
  /** `[fingerprint/path]xpub`; the origin may be missing. */
  expression: string;
  /** What the file says that the account is for, if it says. */
  purpose: ScriptType | 'single-key' | null;
}

export interface KeyOffer {
  format: string;
  keys: OfferedKey[];
  name?: string | null;
  device?: string | null;
}

/** A fingerprint with no path would claim that the key is a master key, so it is dropped. */
export function statedExpression(xpub: string, fingerprint: string | null, path: string | null): string {
  if (path === null) return xpub;
  const steps = path.replace(/^m?\/?/i, '');
  return `[${fingerprint ?? UNKNOWN_FINGERPRINT}${steps && `/${steps}`}]${xpub}`;
}
