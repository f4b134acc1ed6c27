import { formatSats, MAX_SATS } from '../../../shared/amounts';
import { QuorateError } from '../../../shared/errors';
import { dustLimitSats } from '../transaction/size';

export interface Recipient {
  script: Uint8Array;
  /** `max` takes all that the others and the fee leave. */
  sats: number | 'max';
  /** The fee is shared equally among those who pay it. */
  paysFee?: boolean | undefined;
}

export function fixedSats(recipients: readonly Recipient[]): number {
  return recipients.reduce((sum, { sats }) => sum + (sats === 'max' ? 0 : sats), 0);
}

function refuseDust(script: Uint8Array, sats: number, recipientIndex: number, afterFee: boolean): void {
  const limitSats = dustLimitSats(script);
  if (sats >= limitSats) return;
  throw new QuorateError(
    'dust-output',
    `Recipient ${recipientIndex + 1} would get ${formatSats(Math.max(0, sats))}${afterFee ? ' after the fee' : ''}, ` +
      `and nodes relay nothing under ${formatSats(limitSats)} to that kind of address. ` +
      `Raise the amount${afterFee ? ', or lower the fee rate' : ''}.`,
    { details: { recipientIndex, limitSats } },
  );
}

export function checkRecipients(recipients: readonly Recipient[]): void {
  const takers = recipients.filter(({ sats }) => sats === 'max').length;
  if (takers > 1)
    throw new QuorateError('bad-amount', 'Only one recipient can get the maximum. Give the others amounts.');
  if (takers === 1 && recipients.some(({ sats, paysFee }) => paysFee && sats !== 'max')) {
    throw new QuorateError('bad-amount', 'The maximum already pays the fee. Do not take it from another amount too.');
  }
  if (fixedSats(recipients) > MAX_SATS) {
    throw new QuorateError('bad-amount', 'These amounts add up to more than 21 million BTC. Check their units.');
  }
  recipients.forEach(({ script, sats }, index) => {
    if (sats !== 'max') refuseDust(script, sats, index, false);
  });
}

/** What each recipient gets, given what is left for `max` and the fee that is taken from amounts. */
export function settleAmounts(
  recipients: readonly Recipient[],
  maxSats: number,
  feeSats: number,
): { script: Uint8Array; sats: number }[] {
  let payersLeft = recipients.filter(({ paysFee }) => paysFee).length;
  let feeLeft = feeSats;
  return recipients.map(({ script, sats: stated, paysFee }, index) => {
    const share = paysFee ? Math.ceil(feeLeft / payersLeft--) : 0;
    feeLeft -= share;
    const sats = stated === 'max' ? maxSats : stated - share;
    refuseDust(script, sats, index, true);
    return { script, sats };
  });
}
