import { hasCode } from '../../../shared/errors';
import { fromHex, hash256, toHex } from '../../bitcoin/hash';
import { parseTransaction, TRANSACTION } from '../../bitcoin/transaction/transaction';

/** A transaction of 64 bytes has room for one input, and for few bytes of script. */
function isTransaction(pair: Buffer): boolean {
  if (pair[4] !== 1 || pair.readUInt8(41) > 4) return false;
  try {
    parseTransaction(pair);
    return true;
  } catch (error) {
    if (hasCode(error, TRANSACTION.code, 'too-large')) return false;
    throw error;
  }
}

/** The root to which a branch leads, or null for one of a shape that only a forger needs. */
export function merkleRootOf(txid: string, position: number, branch: readonly string[]): string | null {
  if (position >= 2 ** branch.length) return null;
  let node = fromHex(txid).reverse();
  for (const [level, hex] of branch.entries()) {
    const sibling = fromHex(hex).reverse();
    const onTheRight = Math.floor(position / 2 ** level) % 2 === 1;
    // An odd last node is paired with itself, which would also "prove" it one place further on.
    if (onTheRight && Buffer.compare(sibling, node) === 0) return null;
    const pair = Buffer.concat(onTheRight ? [sibling, node] : [node, sibling]);
    // A mined transaction of 64 bytes could pose as two nodes, one of them the hash of anything.
    if (isTransaction(pair)) return null;
    node = hash256(pair);
  }
  return toHex(node.reverse());
}
