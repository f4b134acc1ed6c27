import type { ProofView } from '../../../shared/api/proofs';
import { assembleProof, type Proof } from '../../bitcoin/proof/proof';
import { parsePsbt } from '../../bitcoin/psbt/parse';
import type { Returned } from '../../bitcoin/review/gathering';
import { fromBase64 } from '../../bitcoin/transaction/bytes';
import type { Reader } from '../../store/records';
import { signersOf } from '../payments/view';
import { cosignerNames, loadWallet, type StoredWallet } from '../wallets/record';
import { findProof, type ProofRecord } from './records';

export interface OpenProof {
  stored: StoredWallet;
  record: ProofRecord;
  proof: Proof;
  view: ProofView;
}

/** Builds the proof afresh, with its stored signatures and any in `returned`, all verified. */
export async function assemble(
  stored: StoredWallet,
  record: ProofRecord,
  returned: Returned[] = [],
): Promise<OpenProof> {
  const { wallet } = stored;
  const names = cosignerNames(stored);
  const held: Returned = { kind: 'psbt', psbt: parsePsbt(fromBase64(record.psbt)) };
  const proof = await assembleProof(wallet, record, [held, ...returned], names);
  const { id, walletId, purpose, message, createdAt } = record;
  const view = {
    id,
    walletId,
    purpose,
    address: wallet.addressAt(record.place),
    message,
    createdAt,
    signers: signersOf(wallet, names, proof.asked, proof.signed),
    complete: proof.complete,
    signature: proof.signature,
  };
  return { stored, record, proof, view };
}

export async function openProof(reader: Reader, id: string): Promise<OpenProof> {
  const record = await findProof(reader, id);
  return assemble(await loadWallet(reader, record.walletId), record);
}
