import { formatSats, totalSats } from '../../../shared/amounts';
import type { Review } from '../../../shared/api/payments';
import { must, QuorateError } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import { type CheckedProposal, checkProposal } from '../../bitcoin/payjoin/proposal';
import { makeOffer, type Offer } from '../../bitcoin/payjoin/sender';
import type { Psbt } from '../../bitcoin/psbt/psbt';
import { approve } from '../../bitcoin/review/approve';
import { equalBytes } from '../../bitcoin/transaction/bytes';
import { readUri } from '../../formats/uri';
import type { Writer } from '../../store/records';
import type { App } from '../context';
import { loadFunds } from '../payments/build/funds';
import { nodeMinimums } from '../payments/build/rates';
import { readRequest } from '../payments/build/requests';
import { freshPayment, releasePayment, showPayment } from '../payments/open';
import { findPayment, PAYMENTS, type PaymentRecord } from '../payments/records';
import { storePayment } from '../payments/store';
import { trySync } from '../sync/sync';
import { ownership } from './owns';

export function notPossible(message: string): QuorateError {
  return new QuorateError('payjoin-not-possible', message);
}

const SHARED: Finding = {
  code: 'payjoin-shared',
  severity: 'info',
  message:
    'The receiver may hold this signed transaction, and can broadcast it even if you delete it here. To call it off, cancel it.',
};

/** Before it is posted: someone who deletes the original and pays again from other coins would pay twice. */
export function markShared(app: App, { walletId, id }: Review): Promise<void> {
  return app.store.write(async (writer) => {
    const record = await findPayment(writer, id);
    if (record.notes.some(({ code }) => code === SHARED.code)) return;
    await writer.put(PAYMENTS, walletId, id, { ...record, notes: [...record.notes, SHARED] });
  });
}

export async function offerFor(app: App, review: Review, uri: string): Promise<Offer> {
  const { wallet, psbt, pathIndex, satisfactions } = approve((await freshPayment(app, review.id)).judgement);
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

/** Checks a proposal, and stores it as a version of the original's payment. */
export async function storeProposal(
  app: App,
  writer: Writer,
  original: Review,
  offer: Offer,
  proposal: Psbt,
): Promise<Review> {
  const { id: replaces, walletId, label, pathIndex } = original;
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
}

/** Many receivers broadcast the original when they give up. */
export async function fateOf(app: App, { id, walletId }: Pick<Review, 'id' | 'walletId'>): Promise<string> {
  if (app.unlocked) await trySync(app, walletId);
  const now = app.unlocked ? await showPayment(app, id) : undefined;
  if (now && now.confirmations !== null)
    return 'The original has been broadcast meanwhile, so the payment is made. Do not pay again.';
  return now && whyTooLate(now) ? now.advice.sentence : 'The original payment is still ready to broadcast.';
}

/** Why a payment can no longer be made a payjoin; null while it can. */
export function whyTooLate({ status, outcome, timeline }: Review): string | null {
  if (status !== 'ready') return `This payment is already ${status}, so it is too late for a payjoin.`;
  const overtaken = outcome !== 'unsent' || timeline.some(({ pays, state }) => !pays && state !== 'draft');
  return overtaken ? 'This payment has been sent or cancelled, so it is too late for a payjoin.' : null;
}

/** The original, once it is fit to be shown to its receiver. */
export async function readyOriginal(app: App, { id, walletId }: PaymentRecord): Promise<Review> {
  await trySync(app, walletId);
  const { review } = await releasePayment(app, id);
  if (!review.complete) throw notPossible('Payjoin starts from a fully signed payment. Gather its signatures first.');
  const late = whyTooLate(review);
  if (late) throw notPossible(late);
  return review;
}

export function requestOf({ payjoin }: PaymentRecord): NonNullable<PaymentRecord['payjoin']> {
  if (!payjoin) throw notPossible('This payment was not made from a payment request that offers payjoin.');
  return payjoin;
}
