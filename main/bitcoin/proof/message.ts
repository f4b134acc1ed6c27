import { HEALTH_CHECK_SATS } from '../../../shared/limits';
import { textBytes } from '../../../shared/text';
import { taggedHash } from '../hash';
import { EMPTY, equalBytes } from '../transaction/bytes';
import { NULL_TXID, type Transaction, type TxOutput, txidOf } from '../transaction/transaction';

export const OP_RETURN_SCRIPT: Uint8Array = Uint8Array.of(0x6a);

export function messageHash(message: string): Uint8Array {
  return taggedHash('BIP0322-signed-message', textBytes(message));
}

const ORDINARY_SEQUENCE = 0xfffffffd;

/**
 * It spends nothing, so only a coinbase could be like it, and a coinbase must begin with its block's height
 * (BIP-34), which is never zero. No block can hold it, so the coin that it makes can never exist.
 */
function challengeParent(version: number, challenge: Uint8Array, output: TxOutput): Transaction {
  const scriptSig = Uint8Array.of(0x00, 0x20, ...challenge);
  return {
    version,
    locktime: 0,
    inputs: [{ txid: NULL_TXID, vout: 0xffffffff, sequence: 0, scriptSig, witness: [] }],
    outputs: [output],
  };
}

const PARENT_INPUT = Uint8Array.of(1, ...new Uint8Array(32), 0xff, 0xff, 0xff, 0xff, 34, 0x00, 0x20);

/** Whether a raw transaction, without witnesses, is the parent of a proof or of a health check. */
export function isChallengeParent(raw: Uint8Array): boolean {
  return equalBytes(raw.subarray(4, 4 + PARENT_INPUT.length), PARENT_INPUT);
}

/** BIP-322's `to_spend`. */
export function toSpend(script: Uint8Array, message: string): Transaction {
  return challengeParent(0, messageHash(message), { sats: 0, script });
}

/** The parent of a plain health check. Its tag is our own, so that no signature on it is a BIP-322 proof. */
export function plainParent(script: Uint8Array, message: string): Transaction {
  const challenge = taggedHash('Quorate/health-check', textBytes(message));
  return challengeParent(2, challenge, { sats: HEALTH_CHECK_SATS, script });
}

/** A health check that looks like any payment: the parent's coin goes back where it came from, with no fee. */
export function plainCheck(parent: Transaction, { sequence = ORDINARY_SEQUENCE, locktime = 0 } = {}): Transaction {
  return { ...toSign(parent, { version: 2, sequence, locktime }), outputs: parent.outputs };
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
