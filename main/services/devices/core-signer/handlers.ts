import type { CoreSignerMethod, deviceMethods } from '../../../../shared/api/devices';
import { hasCode, QuorateError } from '../../../../shared/errors';
import { isPsbt, psbtVersionOf } from '../../../bitcoin/psbt/parse';
import { serializePsbt } from '../../../bitcoin/psbt/serialize';
import { serializeVersion2 } from '../../../bitcoin/psbt/version2';
import { toBase64 } from '../../../bitcoin/transaction/bytes';
import { unwrapTransaction } from '../../../formats/transactions';
import type { Handlers } from '../../context';
import { readPsbt } from '../../payments/content';
import { checkWithinReach } from '../addresses';
import { showOnLedger } from '../ledger';
import { locate } from './locate';
import { openOffer, walletsOf } from './offer';
import { signForCore } from './sign';

export const coreSignerHandlers: Pick<Handlers<typeof deviceMethods>, CoreSignerMethod> = {
  async 'core-signer.enumerate'(app, request, call) {
    try {
      const { fingerprint, model } = await openOffer(app, call, request);
      return { signers: [{ fingerprint, model }] };
    } catch (error) {
      if (hasCode(error, 'ledger-not-found')) return { signers: [] };
      throw error;
    }
  },

  async 'core-signer.descriptors'(app, request, call) {
    const wallets = await walletsOf(app, await openOffer(app, call, request), request);
    // A Core wallet has one descriptor for each address type, so each of ours is an account of its own.
    const wallet = wallets[request.account]?.wallet;
    if (wallet) return { receive: [wallet.branchDescriptor('receive')], internal: [wallet.branchDescriptor('change')] };
    throw new QuorateError(
      'no-such-wallet',
      `This signer's accounts go from 0 to ${wallets.length - 1}, one a wallet.`,
    );
  },

  async 'core-signer.address'(app, request, call) {
    const offer = await openOffer(app, call, request);
    for (const stored of await walletsOf(app, offer, request)) {
      const place = locate(stored.wallet, request.descriptor);
      if (!place) continue;
      if (offer.kind === 'ledger') return showOnLedger(app, call, stored, place);
      await checkWithinReach(app, stored, place);
      return { address: stored.wallet.addressAt(place) };
    }
    throw new QuorateError('foreign-address', 'That address is not in a wallet that this signer signs for in Quorate.');
  },

  async 'core-signer.sign'(app, request, call) {
    const psbt = readPsbt(request.content);
    const offer = await openOffer(app, call, request);
    const signed = await signForCore(app, call, offer, await walletsOf(app, offer, request), psbt);
    // Core merges only PSBTs of one version.
    const { bytes } = unwrapTransaction(request.content);
    const serialize = isPsbt(bytes) && psbtVersionOf(bytes) === 2 ? serializeVersion2 : serializePsbt;
    return { psbt: toBase64(serialize(signed)) };
  },
};
