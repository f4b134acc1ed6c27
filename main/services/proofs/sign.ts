import type { ProofView } from '../../../shared/api/proofs';
import { psbtToBase64 } from '../../bitcoin/psbt/serialize';
import type { Signer, SignerReply } from '../../signers/signer';
import type { App } from '../context';
import { readReply } from '../payments/content';
import { noSignatures } from '../payments/sign';
import { markCosigner } from '../wallets/record';
import { assemble, openProof } from './open';
import { PROOFS } from './records';

export async function addToProof(app: App, id: string, reply: SignerReply): Promise<ProofView> {
  const returned = readReply(reply);
  const view = await app.store.write(async (writer) => {
    const before = await openProof(writer, id);
    const { record, proof, view: merged } = await assemble(before.stored, before.record, [returned]);
    if (proof.harvests.at(-1)?.valid === 0) throw noSignatures();
    await writer.put(PROOFS, record.walletId, id, { ...record, psbt: psbtToBase64(proof.psbt) });
    for (const keyIndex of proof.harvests.at(-1)?.addedBy ?? [])
      await markCosigner(writer, record.walletId, keyIndex, 'checkedAt');
    return merged;
  });
  app.emit({ type: 'changed', topic: 'payments' });
  return view;
}

export async function signProof(app: App, id: string, signer: Signer): Promise<ProofView> {
  const { proof } = await app.store.read((reader) => openProof(reader, id));
  return addToProof(app, id, await signer.sign(proof));
}
