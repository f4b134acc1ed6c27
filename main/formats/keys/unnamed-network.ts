import type { Network } from '../../../shared/networks';
import { decodeXpub, encodeXpub } from '../../bitcoin/keys/xpub';
import type { Content } from '../content';

/** The frames of a UR, or what they decode to. */
const FROM_UR = /^\s*ur:|cosigner\(/i;
const TEST_KEY_AS_XPUB = /^(\[[0-9a-f]{8}\/48[h']\/1[h']\/[^\]]*\])(xpub\w+)/i;

/** SeedSigner's UR names no network, which means mainnet. On a test network, coin type 1 in its path says otherwise. */
export function respellTestKey(expression: string, content: Content, network: Network): string {
  const start = typeof content === 'string' ? content.slice(0, 100) : Buffer.from(content.subarray(0, 100)).toString();
  if (network === 'mainnet' || !FROM_UR.test(start)) return expression;
  return expression.replace(
    TEST_KEY_AS_XPUB,
    (_, origin: string, xpub: string) => origin + encodeXpub({ ...decodeXpub(xpub), mainnet: false }),
  );
}
