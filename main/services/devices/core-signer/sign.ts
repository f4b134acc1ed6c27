import { must, QuorateError } from '../../../../shared/errors';
import type { Psbt } from '../../../bitcoin/psbt/psbt';
import { approve } from '../../../bitcoin/review/approve';
import type { Returned } from '../../../bitcoin/review/gathering';
import type { Judgement } from '../../../bitcoin/review/review';
import type { App, Call } from '../../context';
import { readReply } from '../../payments/content';
import { openReviewer } from '../../payments/reviewer';
import { noSignatures } from '../../payments/sign';
import type { StoredWallet } from '../../wallets/record';
import type { Offer } from './offer';

function judge(app: App, { record }: StoredWallet, psbt: Psbt, returned: Returned[] = []): Promise<Judgement> {
  return app.store.read(async (reader) => (await openReviewer(app, reader, record.id)).judge(psbt, null, { returned }));
}

/** The payment is Core's, so it is reviewed like any other but not stored: a draft here would hold its coins. */
export async function signForCore(
  app: App,
  call: Call,
  offer: Offer,
  wallets: StoredWallet[],
  psbt: Psbt,
): Promise<Psbt> {
  for (const stored of wallets) {
    const judgement = await judge(app, stored, psbt);
    if (!judgement.inputs.some(({ own }) => own)) continue;
    const approved = approve(judgement);
    for (const { severity, message } of judgement.findings) {
      if (severity === 'warn') call.progress({ message: `Warning: ${message}` });
    }
    const signed = await judge(app, stored, psbt, [readReply(await offer.signerFor(stored).sign(approved))]);
    if (must(signed.harvests[0]).valid === 0) throw noSignatures();
    return approve(signed).psbt;
  }
  throw new QuorateError(
    'foreign-payment',
    'This PSBT spends no coin of a wallet that this signer signs for in Quorate. Import the wallet, or sync it.',
  );
}
