import type { ProofView } from '../../../shared/api/proofs';
import { deviceById, proofRefusal } from '../../../shared/devices';
import type { Finding } from '../../../shared/findings';
import { assembleProof, type Proof, type ProofForm } from '../../bitcoin/proof/proof';
import { parsePsbt } from '../../bitcoin/psbt/parse';
import type { Returned } from '../../bitcoin/review/gathering';
import { fromBase64 } from '../../bitcoin/transaction/bytes';
import type { Reader } from '../../store/records';
import { signersOf } from '../payments/view';
import { cosignerNames, loadWallet, type StoredWallet } from '../wallets/record';
import { findProof, HELD_IN, type ProofRecord } from './records';

export interface OpenProof {
  stored: StoredWallet;
  record: ProofRecord;
  view: ProofView;
}

/** Builds one form of the proof afresh, with its stored signatures and any in `returned`, all verified. */
export function proofIn(
  form: ProofForm,
  { stored, record }: Omit<OpenProof, 'view'>,
  returned: Returned[] = [],
): Promise<Proof> {
  const psbt = record[HELD_IN[form]];
  const held: Returned[] = psbt ? [{ kind: 'psbt', psbt: parsePsbt(fromBase64(psbt)) }] : [];
  return assembleProof(stored.wallet, { ...record, form }, [...held, ...returned], cosignerNames(stored));
}

/** What to know of the cosigners' devices before asking them. */
function deviceFindings({ record }: StoredWallet, purpose: ProofRecord['purpose'], waiting: number[]): Finding[] {
  return record.cosigners
    .filter(({ keyIndex }) => waiting.includes(keyIndex))
    .flatMap(({ name, device }): Finding[] => {
      const refusal = purpose === 'ownership' && proofRefusal(deviceById(device));
      if (refusal) return [{ code: 'device-cannot-prove', severity: 'warn', message: `${name}: ${refusal}` }];
      if (device !== 'ledger') return [];
      const message = `${name}: the Ledger will show this as "send 0 to OP_RETURN", with no fee. That is right. If it shows any amount, reject.`;
      return [{ code: 'device-shows-op-return', severity: 'info', message }];
    });
}

export async function assemble(stored: StoredWallet, record: ProofRecord): Promise<OpenProof> {
  const { wallet } = stored;
  const { id, walletId, purpose, message, createdAt } = record;
  const proof = await proofIn('bip322', { stored, record });
  const plain = record.plainPsbt ? await proofIn('plain', { stored, record }) : null;
  const signed = [...proof.signed, ...(plain?.signed ?? [])];
  const waiting = proof.asked.filter((keyIndex) => !signed.includes(keyIndex));
  const complete = purpose === 'health' ? waiting.length === 0 : proof.complete;
  const view = {
    id,
    walletId,
    purpose,
    address: wallet.addressAt(record.place),
    message,
    createdAt,
    signers: signersOf(wallet, cosignerNames(stored), proof.asked, signed),
    complete,
    signature: proof.signature,
    findings: complete ? [] : deviceFindings(stored, purpose, waiting),
  };
  return { stored, record, view };
}

export async function openProof(reader: Reader, id: string): Promise<OpenProof> {
  const record = await findProof(reader, id);
  return assemble(await loadWallet(reader, record.walletId), record);
}
