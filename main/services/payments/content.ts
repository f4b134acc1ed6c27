import { emptyPsbt, type Psbt } from '../../bitcoin/psbt/psbt';
import { finalFields } from '../../bitcoin/psbt/values';
import type { Returned } from '../../bitcoin/review/gathering';
import { parseReturned } from '../../bitcoin/review/returned';
import { unsignedOf } from '../../bitcoin/transaction/transaction';
import { unwrapTransaction } from '../../formats/transactions';
import type { SignerReply } from '../../signers/signer';

export function readReply(reply: SignerReply): Returned {
  return Array.isArray(reply)
    ? { kind: 'signatures', signatures: reply }
    : parseReturned(unwrapTransaction(reply).bytes);
}

/** A PSBT in any encoding. A raw transaction is read as a finalised PSBT that states no amounts. */
export function readPsbt(content: Uint8Array): Psbt {
  const returned = parseReturned(unwrapTransaction(content).bytes);
  if (returned.kind === 'psbt') return returned.psbt;
  return { ...emptyPsbt(unsignedOf(returned.tx)), inputs: returned.tx.inputs.map(finalFields) };
}
