import type { ProofView } from '../../../shared/api/proofs';
import { type Device, deviceById, proofRefusal } from '../../../shared/devices';
import { hasCode, QuorateError } from '../../../shared/errors';
import type { Proof, ProofForm } from '../../bitcoin/proof/proof';
import { signsRewritten } from '../../bitcoin/proof/rewritten';
import { psbtToBase64 } from '../../bitcoin/psbt/serialize';
import type { Returned } from '../../bitcoin/review/gathering';
import type { Signer, SignerReply } from '../../signers/signer';
import type { App } from '../context';
import { readReply } from '../payments/content';
import { noSignatures } from '../payments/sign';
import { markCosigner } from '../wallets/record';
import { assemble, type OpenProof, openProof, proofIn } from './open';
import { formSpentBy, HELD_IN, PROOFS, type ProofRecord } from './records';

/** The form that this device signs. */
export function formFor({ purpose }: ProofRecord, device: Device): ProofForm {
  if (purpose === 'health') return device.healthCheck;
  const refusal = proofRefusal(device);
  if (refusal) throw new QuorateError('device-cannot-prove', `${refusal} Ask another cosigner.`);
  return 'bip322';
}

function formOfReply({ stored, record }: OpenProof, returned: Returned): ProofForm {
  const tx = returned.kind === 'psbt' ? returned.psbt.tx : returned.kind === 'transaction' ? returned.tx : null;
  return (tx && formSpentBy(stored.wallet, record, tx)) ?? formFor(record, deviceById('other'));
}

/** A device that cannot sign BIP-322's transaction has done nothing wrong, and must not be accused of it. */
async function take(form: ProofForm, opened: OpenProof, returned: Returned): Promise<Proof> {
  try {
    return await proofIn(form, opened, [returned]);
  } catch (error) {
    const { stored, record } = opened;
    const suspect = form === 'bip322' && hasCode(error, 'bad-signature', 'wrong-transaction');
    const oneInput = returned.kind !== 'psbt' || returned.psbt.inputs.length === 1;
    if (!suspect || !oneInput || !(await signsRewritten(stored.wallet, record, returned))) throw error;
    const next = record.purpose === 'health' ? 'Give it the health check again.' : 'Ask another cosigner.';
    throw new QuorateError(
      'device-cannot-prove',
      `This device cannot sign this kind of proof (BIP-322): its firmware changes the transaction first. Its key is sound, and its payments are not affected. ${next}`,
      { cause: error },
    );
  }
}

/** `asked` is needed only for bare signatures; a PSBT or transaction shows its own. */
export async function addToProof(app: App, id: string, reply: SignerReply, asked?: ProofForm): Promise<ProofView> {
  const returned = readReply(reply);
  const view = await app.store.write(async (writer) => {
    const before = await openProof(writer, id);
    const form = asked ?? formOfReply(before, returned);
    const { harvests, psbt } = await take(form, before, returned);
    const harvest = harvests.at(-1);
    if (!harvest?.valid) throw noSignatures();
    const record = { ...before.record, [HELD_IN[form]]: psbtToBase64(psbt) };
    await writer.put(PROOFS, record.walletId, id, record);
    for (const keyIndex of harvest.addedBy) await markCosigner(writer, record.walletId, keyIndex, 'checkedAt');
    return (await assemble(before.stored, record)).view;
  });
  app.emit({ type: 'changed', topic: 'payments' });
  return view;
}

export async function signProof(
  app: App,
  id: string,
  signer: Signer,
  device: Device = deviceById('software'),
): Promise<ProofView> {
  const opened = await app.store.read((reader) => openProof(reader, id));
  const form = formFor(opened.record, device);
  return addToProof(app, id, await signer.sign(await proofIn(form, opened)), form);
}
