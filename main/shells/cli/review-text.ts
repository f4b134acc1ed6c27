import { echoAmount, formatBtc, formatFeeRate } from '../../../shared/amounts';
import type { Review } from '../../../shared/api/payments';
import { plainText } from '../../../shared/text';
import { count, listWords } from '../../../shared/words';
import type { Output } from './context';
import { btcOrUnknown, facts, findingsText, paragraphs, table } from './text';

const MAX_INPUT_ROWS = 20;

function commandFor({ advice, payjoinEndpoint, origin, signaturesMissing, id }: Review): string | null {
  const on = advice.id;
  switch (advice.step) {
    case 'sign': {
      const needs = on === id ? `It needs ${count(signaturesMissing, 'more signature')}. ` : '';
      return `${needs}Next: quorate payment sign ${on} --key NAME, or quorate payment export ${on}`;
    }
    case 'broadcast':
      return payjoinEndpoint && on === id && origin !== 'payjoin-proposal'
        ? `Next: quorate payment payjoin ${on}, or to pay without it, quorate payment broadcast ${on}`
        : `Next: quorate payment broadcast ${on}`;
    case 'send-again':
      return `Next: quorate payment broadcast ${on}`;
    case 'retry':
      return `Next: quorate payment retry ${on ?? id} --fee-rate RATE`;
    case 'send-parent':
      return `Next: quorate payment show ${on}`;
    default:
      return null;
  }
}

function timelineText({ timeline }: Review): string | false {
  const rows = timeline.map(({ id, txid, origin, feeRateSatPerVb: rate, state }) => [
    id ?? txid,
    origin,
    rate === null ? '' : formatFeeRate(rate),
    state,
  ]);
  return rows.length > 1 && `Versions, of which only one can confirm\n${table(rows, '  ')}`;
}

function roundsText({ musig, signers, id }: Review): string | false {
  if (!musig) return false;
  const who = listWords(
    signers.filter(({ keyIndex }) => musig.waitingFor.includes(keyIndex)).map(({ name }) => plainText(name)),
  );
  const what = musig.round === 1 ? 'a nonce, which approves nothing,' : 'the signature';
  return [
    `MuSig2, attempt ${musig.attempt}, round ${musig.round} of 2`,
    `Waiting for ${what} of ${who}.`,
    ...(musig.round === 1
      ? ['Asked for a nonce, Bitcoin Core also signs any script path, and that is a real approval.']
      : []),
    `If a signer has lost its nonce: quorate payment restart ${id}`,
    `To use other signers: quorate payment retry ${id} --path N --fee-rate RATE`,
  ].join('\n  ');
}

export function signersText(signers: Review['signers']): string {
  return `Cosigners\n${table(
    signers.map(({ name, fingerprint, signed }) => [name, fingerprint, signed ? 'signed' : 'not signed']),
    '  ',
  )}`;
}

/** In the order of the review screen: who gets how much, the cost, what comes back, what is wrong, who has signed. */
export function reviewText(review: Review): string {
  const outputs = (title: string, ...roles: string[]): string | false => {
    const rows = review.outputs
      .filter(({ role }) => roles.includes(role))
      .map(({ address, data, sats, label, contact }) => [
        address ?? (data === null ? 'a script with no address' : `data ${data}`),
        echoAmount(sats),
        [contact && `${contact} (address book)`, label].filter(Boolean).join(': '),
      ]);
    return rows.length > 0 && `${title}\n${table(rows, '  ')}`;
  };
  const inputs = review.inputs
    .slice(0, MAX_INPUT_ROWS)
    .map(({ outpoint, sats, ours }) => [outpoint, btcOrUnknown(sats), ours ? '' : 'not ours']);
  const more = review.inputs.length - inputs.length;
  const rate = review.feeRateSatPerVb === null ? '' : ` at ${formatFeeRate(review.feeRateSatPerVb)}`;
  return paragraphs(
    facts({
      Payment: review.id,
      Label: review.label,
      Outcome: review.outcome,
      'Wallet id': review.walletShortId,
      Txid: review.txid,
    }),
    outputs('Pays', 'payment', 'data'),
    `Fee\n  ${review.feeSats === null ? 'unknown' : echoAmount(review.feeSats)}${rate}`,
    outputs('Comes back to the wallet', 'change', 'self'),
    `Spends\n${table(inputs, '  ')}${more > 0 ? `\n  and ${more} more` : ''}`,
    findingsText(review.findings),
    signersText(review.signers),
    roundsText(review),
  );
}

export function showReview(review: Review): Output {
  return {
    json: review,
    text: () => paragraphs(reviewText(review), timelineText(review), review.advice.sentence, commandFor(review)),
  };
}

export function paidOut({ outputs }: Review): string {
  return formatBtc(outputs.reduce((sum, { role, sats }) => sum + (role === 'payment' ? sats : 0), 0));
}
