import type { Review } from '../../../shared/api/payments';
import { QuorateError, reworded } from '../../../shared/errors';
import { checkEndpoint } from '../../bitcoin/payjoin/endpoint';
import { brokenRule } from '../../bitcoin/payjoin/proposal';
import { payjoinVersionOf } from '../../bitcoin/payjoin/v2/mailbox';
import { psbtToBase64 } from '../../bitcoin/psbt/serialize';
import type { App, Call } from '../context';
import { nodeProxy } from '../node/settings';
import { showPayment } from '../payments/open';
import { findPayment, listPayments } from '../payments/records';
import { fateOf, markShared, offerFor, readyOriginal, requestOf, storeProposal } from './offer';
import { postOriginal } from './post';
import { psbtIn } from './wire';

const VERSION_1_WAIT_SECONDS = 60;

export async function sendPayjoin(
  app: App,
  input: { id: string; waitSeconds?: number | undefined; relay?: string | undefined },
  call: Call,
): Promise<Review> {
  const record = await app.store.read((reader) => findPayment(reader, input.id));
  // A receiver turns away coins that it has seen, so a repeat gives the proposal that we already hold.
  const payments = await app.store.read((reader) => listPayments(reader, record.walletId));
  const earlier = payments.find(
    ({ origin, replaces, deleted }) => origin === 'payjoin-proposal' && replaces === record.id && !deleted,
  );
  if (earlier) return showPayment(app, earlier.id);

  const request = requestOf(record);
  if (payjoinVersionOf(request.endpoint) === 2)
    return (await import('./mailbox/sender')).sendAndWait(app, record, input, call);
  const review = await readyOriginal(app, record);
  const offer = await offerFor(app, review, request.uri);
  try {
    const endpoint = checkEndpoint(request.endpoint, app.network);
    await markShared(app, review);
    call.progress({ message: "Waiting for the receiver's proposal" });
    const line = {
      proxy: await nodeProxy(app),
      waitSeconds: input.waitSeconds ?? VERSION_1_WAIT_SECONDS,
      signal: call.signal,
    };
    const proposal = psbtIn(await postOriginal(endpoint, offer.terms, psbtToBase64(offer.original), line));
    if (!proposal) throw brokenRule('unreadable');
    return await app.store.write((writer) => storeProposal(app, writer, review, offer, proposal));
  } catch (error) {
    if (!(error instanceof QuorateError)) throw error;
    throw reworded(error, `${error.message} ${await fateOf(app, review)}`);
  }
}
