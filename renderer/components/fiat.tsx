import type { ReactNode } from 'react';
import { SATS_PER_BTC } from '../../shared/amounts';
import { t } from '../language';
import { useApi } from '../state/api';
import { timeAgo } from '../state/dates';
import { formatMoney } from '../state/numbers';
import { useAmountsHidden } from './values';

const LOOK_EVERY_MS = 60_000;

/** What an amount is worth at the last known price, with that price's age. Nothing while no price is set. */
export function Fiat({ sats }: { sats: number }): ReactNode {
  const price = useApi('price.get', {}, { refetchMs: LOOK_EVERY_MS }).data;
  const hidden = useAmountsHidden();
  if (hidden || !price?.perBtc || !price.currency || !price.at) return null;
  const worth = formatMoney((Math.abs(sats) / SATS_PER_BTC) * price.perBtc, price.currency);
  const age = timeAgo(price.at);
  return <span className="fiat muted small">{t('About {worth} (price from {age})', { worth, age })}</span>;
}
