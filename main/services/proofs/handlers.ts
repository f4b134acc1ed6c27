import type { ProofView, proofMethods } from '../../../shared/api/proofs';
import { deviceById } from '../../../shared/devices';
import { fileStem } from '../../../shared/text';
import { decodeAddress } from '../../bitcoin/address';
import { psbtForDevice } from '../../bitcoin/devices/trim';
import { verifyMessage } from '../../bitcoin/proof/verify';
import { carriedFile } from '../../formats/carried';
import type { Handlers } from '../context';
import { storedSigner } from '../payments/sign';
import { loadWallet } from '../wallets/record';
import { createProof, startHealthCheck } from './create';
import { assemble, openProof, proofIn } from './open';
import { findProof, listProofs, PROOFS } from './records';
import { addToProof, formFor, signProof } from './sign';

export const proofHandlers: Handlers<typeof proofMethods> = {
  'proof.list': (app, { wallet }) =>
    app.store.read(async (reader) => {
      const stored = await loadWallet(reader, wallet);
      const proofs: ProofView[] = [];
      for (const record of await listProofs(reader, stored.record.id))
        proofs.push((await assemble(stored, record)).view);
      return { proofs };
    }),
  'proof.show': async (app, { id }) => (await app.store.read((reader) => openProof(reader, id))).view,
  'proof.create': (app, { wallet, address, message }) => createProof(app, wallet, address, message),
  'proof.startHealthCheck': (app, { wallet }) => startHealthCheck(app, wallet),
  'proof.sign': async (app, { id, key }) => signProof(app, id, await storedSigner(app, [key])),
  'proof.add': (app, { id, content }) => addToProof(app, id, content),
  'proof.export': async (app, { id, format, device: deviceId }) => {
    const opened = await app.store.read((reader) => openProof(reader, id));
    const { stored, record } = opened;
    const device = deviceId ? deviceById(deviceId) : undefined;
    const proof = await proofIn(formFor(record, device ?? deviceById('other')), opened);
    const kind = record.purpose === 'health' ? 'health-check' : 'message';
    const stem = `${fileStem(stored.record.name)}-${kind}-${id}`;
    return carriedFile(device?.qr ? psbtForDevice(proof, device) : proof.psbt, stem, format, device);
  },
  'proof.delete': async (app, { id }) => {
    await app.store.write(async (writer) => writer.delete(PROOFS, (await findProof(writer, id)).walletId, id));
    app.emit({ type: 'changed', topic: 'payments' });
    return {};
  },
  'proof.verify': async (_app, { address, message, signature }) => {
    const { state, reason } = await verifyMessage(decodeAddress(address.trim()).script, message, signature);
    if (state === 'valid')
      return { valid: true, reason: `The owner of this address signed this message. ${reason}`.trim() };
    const verdict = state === 'invalid' ? 'The signature is not valid' : 'The signature cannot be checked';
    return { valid: false, reason: `${verdict}: ${reason}.` };
  },
};
