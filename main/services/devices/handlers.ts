import type { CoreSignerMethod, deviceMethods } from '../../../shared/api/devices';
import type { ProofView } from '../../../shared/api/proofs';
import { deviceById } from '../../../shared/devices';
import type { Handlers } from '../context';
import { showPayment } from '../payments/open';
import { findPayment } from '../payments/records';
import { signPayment } from '../payments/sign';
import { openProof } from '../proofs/open';
import { findProof } from '../proofs/records';
import { signProof } from '../proofs/sign';
import { loadWallet, openWallet } from '../wallets/record';
import { chooseCommand, chosenCommand } from './command';
import { externalSigner, listDevices, reachSigner, readExternalKey, showOnExternal } from './external';
import { ledgerSigner, readLedgerKey, registerOnLedger, showOnLedger, signMessageOnLedger } from './ledger';
import { ledgerStatus } from './port';
import { currentRegistrations } from './registrations';

function yetToSign({ signers }: Pick<ProofView, 'signers'>): string[] {
  return signers.filter(({ signed }) => !signed).map(({ fingerprint }) => fingerprint);
}

export const deviceHandlers: Omit<Handlers<typeof deviceMethods>, CoreSignerMethod> = {
  'ledger.status': (app) => ledgerStatus(app),
  'ledger.key': (app, { scriptType, account }, call) => readLedgerKey(app, call, scriptType, account),
  'ledger.register': async (app, { wallet, severalKeys }, call) =>
    registerOnLedger(app, call, await openWallet(app, wallet), severalKeys),
  'ledger.registrations': (app, { wallet }) =>
    app.store.read(async (reader) => {
      const registrations = await currentRegistrations(reader, await loadWallet(reader, wallet));
      return { keyIndexes: registrations.map(({ keyIndex }) => keyIndex) };
    }),
  'ledger.address': async (app, { wallet, index }, call) =>
    showOnLedger(app, call, await openWallet(app, wallet), { branch: 'receive', index }),
  async 'ledger.sign'(app, { id }, call) {
    const { walletId } = await app.store.read((reader) => findPayment(reader, id));
    return signPayment(app, id, ledgerSigner(app, call, await openWallet(app, walletId)));
  },
  async 'ledger.signProof'(app, { id }, call) {
    const { walletId, purpose } = await app.store.read((reader) => findProof(reader, id));
    const signer = ledgerSigner(app, call, await openWallet(app, walletId), { everyKey: purpose === 'health' });
    call.progress({
      message: 'The Ledger will show "send 0 to OP_RETURN", with no fee. If it shows any amount, reject.',
    });
    return signProof(app, id, signer, deviceById('ledger'));
  },
  'ledger.signMessage': async (app, { wallet, message }, call) =>
    signMessageOnLedger(app, call, await openWallet(app, wallet), message),

  'external.command': async (app) => ({ command: await chosenCommand(app) }),
  'external.choose': async (app, { command }) => ({ command: await chooseCommand(app, command) }),
  async 'external.list'(app, choice, call) {
    const found = await listDevices(app, call, choice);
    return { devices: found.map(({ isHwi, ...listed }) => listed) };
  },
  'external.key': (app, input, call) => readExternalKey(app, call, input),
  'external.address': async (app, { wallet, index, ...choice }, call) =>
    showOnExternal(app, call, choice, await openWallet(app, wallet), { branch: 'receive', index }),
  async 'external.sign'(app, { id, ...choice }, call) {
    const review = await showPayment(app, id);
    const stored = await openWallet(app, review.walletId);
    return signPayment(app, id, externalSigner(app, call, choice, stored, yetToSign(review)));
  },
  async 'external.signProof'(app, { id, ...choice }, call) {
    const { stored, view } = await app.store.read((reader) => openProof(reader, id));
    const { device, signer } = await reachSigner(app, call, choice, stored, yetToSign(view));
    return signProof(app, id, signer, device);
  },
};
