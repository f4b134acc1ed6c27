import { formatSats, totalSats } from '../../../shared/amounts';
import type { Review } from '../../../shared/api/payments';
import { must, QuorateError, reworded } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import { checkEndpoint } from '../../bitcoin/payjoin/endpoint';
import { brokenRule, type CheckedProposal, checkProposal } from '../../bitcoin/payjoin/proposal';
import { makeOffer, type Offer } from '../../bitcoin/payjoin/sender';
import { psbtToBase64 } from '../../bitcoin/psbt/serialize';
import { equalBytes } from '../../bitcoin/transaction/bytes';
import { readUri } from '../../formats/uri';
import type { App, Call } from '../context';
import { nodeProxy } from '../node/settings';
import { loadFunds } from '../payments/build/funds';
import { nodeMinimums } from '../payments/build/rates';
import { readRequest } from '../payments/build/requests';
import { releasePayment, showPayment } from '../payments/open';
import { findPayment, listPayments, PAYMENTS } from '../payments/records';
import { storePayment } from '../payments/store';
import { trySync } from '../sync/sync';
import { ownership } from './owns';
import { postOriginal } from './post';
import { psbtIn } from './wire';

function notPossible(message: string): QuorateError {
  return new QuorateError('payjoin-not-possible', message);
}

const SHARED: Finding = {
  code: 'payjoin-shared',
  severity: 'info',
  message:
    'The receiver may hold this signed transaction, and can broadcast it even if you delete it here. To call it off, cancel it.',
};

/** Before it is posted: someone who deletes the original and pays again from other coins would pay twice. */
function markShared(app: App, { walletId, id }: Review): Promise<void> {
  return app.store.write(async (writer) => {
    const record = await findPayment(writer, id);
    if (record.notes.some(({ code }) => code === SHARED.code)) return;
    await writer.put(PAYMENTS, walletId, id, { ...record, notes: [...record.notes, SHARED] });
  });
}

async function offerFor(app: App, review: Review, uri: string): Promise<Offer> {
  const { wallet, psbt, pathIndex, satisfactions } = (await releasePayment(app, review.id)).approved;
  const { script } = readRequest(uri, app.network);
  const changeIndex = review.outputs.findIndex(({ role }) => role === 'change');
  return makeOffer({
    psbt,
    satisfactions: satisfactions.map((satisfaction) => must(satisfaction)),
    inputWeight: wallet.inputWeight(pathIndex),
    payeeIndex: psbt.tx.outputs.findIndex((output) => equalBytes(output.script, script)),
    changeIndex: changeIndex < 0 ? null : changeIndex,
    substitution: must(readUri(uri).payjoin).substitution,
    ...(await nodeMinimums(app)),
  });
}

function notesOn(original: Review, { addedInputs, contributionSats, substituted }: CheckedProposal): Finding[] {
  const added =
    addedInputs === 0
      ? 'The receiver added no coin, so this is not a payjoin and hides nothing.'
      : `The receiver added ${addedInputs === 1 ? 'a coin of its own' : `${addedInputs} coins of its own`}, whose value goes back to it.`;
  // The receiver's output now holds its own coins too, and may look like a far larger payment.
  const paidSats = totalSats(original.outputs.filter(({ role }) => role === 'payment'));
  const cost = contributionSats === 0 ? 'no more' : `${formatSats(contributionSats)} more`;
  const notes: Finding[] = [
    {
      code: 'payjoin',
      severity: 'info',
      message: `${added} This wallet still pays out ${formatSats(paidSats)}, and ${cost} in fees than in the original, which the receiver may broadcast at any time. If this one fails, broadcast the original: a new payment could pay twice.`,
    },
  ];
  if (substituted) {
    const message =
      'The receiver has changed where its money goes, as its payment request allowed. If in doubt, broadcast the original instead.';
    notes.push({ code: 'payjoin-substituted', severity: 'warn', message });
  }
  return notes;
}

function storeProposal(app: App, original: Review, offer: Offer, reply: string): Promise<Review> {
  const proposal = psbtIn(reply);
  if (!proposal) throw brokenRule('unreadable');
  const { id: replaces, walletId, label, pathIndex } = original;
  return app.store.write(async (writer) => {
    const checked = checkProposal(offer, proposal, await ownership(writer, await loadFunds(app, writer, walletId)));
    const facts = { psbt: checked.psbt, label, pathIndex, replaces, notes: notesOn(original, checked) };
    const review = await storePayment(app, writer, walletId, { ...facts, origin: 'payjoin-proposal' });
    const block = review.findings.find(({ severity }) => severity === 'block');
    if (block) {
      throw new QuorateError('bad-proposal', `The receiver's proposal failed its review. ${block.message}`, {
        details: { rule: block.code },
      });
    }
    return review;
  });
}

/** Many receivers broadcast the original when they give up. */
async function fateOf(app: App, { id, walletId }: Review): Promise<string> {
  if (app.unlocked) await trySync(app, walletId);
  const sent = app.unlocked && (await showPayment(app, id)).confirmations !== null;
  return sent
    ? 'The original has been broadcast meanwhile, so the payment is made. Do not pay again.'
    : 'The original payment is still ready to broadcast.';
}

export async function sendPayjoin(
  app: App,
  { id, waitSeconds }: { id: string; waitSeconds: number },
  call: Call,
): Promise<Review> {
  const record = await app.store.read((reader) => findPayment(reader, id));
  // A receiver turns away coins that it has seen, so a repeat gives the proposal that we already hold.
  const payments = await app.store.read((reader) => listPayments(reader, record.walletId));
  const earlier = payments.find(
    ({ origin, replaces, deleted }) => origin === 'payjoin-proposal' && replaces === record.id && !deleted,
  );
  if (earlier) return showPayment(app, earlier.id);

  if (!record.payjoin) throw notPossible('This payment was not made from a payment request that offers payjoin.');
  await trySync(app, record.walletId);
  const review = await showPayment(app, record.id);
  if (!review.complete) throw notPossible('Payjoin starts from a fully signed payment. Gather its signatures first.');
  if (review.outcome === 'unsettled')
    throw notPossible('This payment has been sent before, so it is too late for a payjoin.');
  if (review.status !== 'ready')
    throw notPossible(`This payment is already ${review.status}, so it is too late for a payjoin.`);
  const offer = await offerFor(app, review, record.payjoin.uri);
  try {
    const endpoint = checkEndpoint(record.payjoin.endpoint, app.network);
    await markShared(app, review);
    call.progress({ message: "Waiting for the receiver's proposal" });
    const line = { proxy: await nodeProxy(app), waitSeconds, signal: call.signal };
    return await storeProposal(
      app,
      review,
      offer,
      await postOriginal(endpoint, offer.terms, psbtToBase64(offer.original), line),
    );
  } catch (error) {
    if (!(error instanceof QuorateError)) throw error;
    throw reworded(error, `${error.message} ${await fateOf(app, review)}`);
  }
}
