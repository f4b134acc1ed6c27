import { must, QuorateError } from '../../../../shared/errors';
import { tieTo } from '../../../bitcoin/payment/exclusion';
import { isAlive } from '../../../bitcoin/payment/outcome';
import type { Coin } from '../../sync/state';
import { noSuchPayment } from '../records';
import { type Funds, fundsFor } from './funds';

function notEditable(why: string): QuorateError {
  return new QuorateError('not-editable', `This payment cannot be edited: ${why}.`);
}

/**
 * The funds for a payment that takes a draft's place, and the coins that it must spend. A draft that has left Quorate may
 * have been signed, so the two must not be able to confirm together. `chosen` are the coins that the user named.
 */
export function editing(all: Funds, id: string, chosen: readonly string[]): { funds: Funds; required: Coin[] } {
  if (!all.book.records.some((record) => record.id === id)) throw noSuchPayment(id);
  const { payment, version } = all.book.find(id);
  if (version.id === null) throw noSuchPayment(id);
  if (payment.versions.some(({ sent }) => sent)) throw notEditable('it has been sent. Speed it up, or cancel it');
  if (payment.versions.length > 1) throw notEditable('it has other versions. Cancel it, or delete them first');
  const funds = fundsFor(all, payment);
  const own = new Set(version.inputs);
  // An earlier edit left its draft hidden, and only a coin in common with this one keeps the two apart.
  const earlier = all.book.payments
    .flatMap(({ versions }) => versions)
    .filter((other) => other.id === null && !other.seenTxid && other.inputs.some((input) => own.has(input)));
  const exposed = [version, ...earlier].filter(
    (each) => isAlive(each) && !each.record?.blocked && (each.record?.left || each.complete),
  );
  if (exposed.length === 0) return { funds, required: [] };
  const rank = (outpoint: string): number | null => {
    const coin = chosen.length === 0 && !all.labels.frozen.has(outpoint) ? all.chain.coins.get(outpoint) : undefined;
    return coin && (own.has(outpoint) || !funds.held.has(outpoint)) ? -coin.sats : null;
  };
  const { coins, loose } = tieTo(exposed, chosen, all.book.view, rank);
  if (loose.length > 0) {
    throw notEditable('it may have been signed, so the new one must spend at least one of the same coins');
  }
  return { funds, required: coins.slice(chosen.length).map((outpoint) => must(all.chain.coins.get(outpoint))) };
}
