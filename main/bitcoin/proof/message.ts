import { textBytes } from '../../../shared/text';
import { taggedHash } from '../hash';
import { EMPTY } from '../transaction/bytes';
import { NULL_TXID, type Transaction, txidOf } from '../transaction/transaction';

export const OP_RETURN_SCRIPT: Uint8Array = Uint8Array.of(0x6a);

export function messageHash(message: string): Uint8Array {
  return taggedHash('BIP0322-signed-message', textBytes(message));
}

/** BIP-322's `to_spend`. No block can hold it, so the coin that it makes can never exist. */
export function toSpend(script: Uint8Array, message: string): Transaction {
  const scriptSig = Uint8Array.of(0x00, 0x20, ...messageHash(message));
  return {
    version: 0,
    locktime: 0,
    inputs: [{ txid: NULL_TXID, vout: 0xffffffff, sequence: 0, scriptSig, witness: [] }],
    outputs: [{ sats: 0, script }],
  };
}

/** BIP-322's `to_sign`, unsigned. */
export function toSign(spend: Transaction, { version = 0, sequence = 0, locktime = 0 } = {}): Transaction {
  return {
    version,
    locktime,
    inputs: [{ txid: txidOf(spend), vout: 0, sequence, scriptSig: EMPTY, witness: [] }],
    outputs: [{ sats: 0, script: OP_RETURN_SCRIPT }],
  };
}
