/** Keys as text: key expressions, a key wrapped in its script type, or lines that name the fingerprint and the path. */
import { findDescriptors } from '../text/descriptors';
import { descriptorBody } from '../wallets/descriptor';
import { type KeyOffer, type OfferedKey, statedExpression } from './offer';

const MAX_KEYS = 100;
/** Room for that many keys, with words around each. */
const MAX_TEXT_LENGTH = 100_000;
const KEY = /(?:\[[^\]\n]{0,999}\])?(?<![0-9A-Za-z])[xtyzuvYZUV]pub[0-9A-Za-z]{20,200}(?:\/[\d/<>;*'hH]{0,99})?/g;
/** `cosigner` comes from UR accounts, and `sortedmulti(M,KEY,...)` from Coldcard. */
const WRAPPED = /^(sh\(wsh|wsh|sh)\((?:cosigner\(|sortedmulti\(M,)?[^(),]+(?:,\.\.\.)?\)+(?:#\w*)?$/i;
const WRAPPERS: Record<string, OfferedKey['purpose']> = { 'sh(wsh': 'p2sh-p2wsh', wsh: 'p2wsh', sh: 'p2sh' };
const FINGERPRINT = /(?:fingerprint|xfp|mfp)\W{1,9}([0-9a-f]{8})\b|^\s{0,40}([0-9a-f]{8}) *:/im;
const PATH = /(?<!\w)m(?:\/\d{1,10}['h]?){1,20}/gi;

export function holdsWrappedKey(text: string): boolean {
  return findDescriptors(text).some(({ descriptor }) => WRAPPED.test(descriptor));
}

function expressionsIn(text: string): string[] {
  const found: string[] = [];
  for (const [expression] of text.slice(0, MAX_TEXT_LENGTH).matchAll(KEY)) if (found.push(expression) > MAX_KEYS) break;
  return found;
}

function purposeOf(descriptor: string): OfferedKey['purpose'] {
  const wrapper = WRAPPED.exec(descriptor)?.[1];
  return WRAPPERS[wrapper ?? ''] ?? (descriptor.startsWith('tr(') ? 'p2tr' : 'single-key');
}

/** An origin is taken from the words around a bare key only where there is one of each. */
function withStatedOrigin(xpub: string, text: string): string {
  const [, named, labelled] = FINGERPRINT.exec(text) ?? [];
  const paths = new Set(text.slice(0, 10_000).match(PATH));
  return paths.size === 1 ? statedExpression(xpub, named ?? labelled ?? null, [...paths].join()) : xpub;
}

export function keysInText(text: string): KeyOffer | undefined {
  const wrapped = findDescriptors(text).flatMap(({ descriptor }) => {
    const body = descriptorBody(descriptor);
    return expressionsIn(body).map((expression) => ({ expression, purpose: purposeOf(body) }));
  });
  if (wrapped.length > 0) return { format: 'wrapped-key', keys: wrapped };
  const expressions = [...new Set(expressionsIn(text))];
  const keys = expressions.map((expression) => ({
    expression: expressions.length > 1 || expression.startsWith('[') ? expression : withStatedOrigin(expression, text),
    purpose: null,
  }));
  return keys.length > 0 ? { format: 'key-expression', keys } : undefined;
}
