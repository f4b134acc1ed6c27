import type { Offered, OfferedRound, OfferedSignature } from '../bitcoin/review/gathering';
import type { Signable } from '../bitcoin/review/signable';

export type { Offered, OfferedRound, OfferedSignature, Signable };

/** A PSBT or raw transaction in any encoding that we read, or the signatures alone. None of it is trusted. */
export type SignerReply = Offered[] | Uint8Array;

/** A software key, a Ledger or an external command. */
export interface Signer {
  sign(request: Signable): Promise<SignerReply>;
}
