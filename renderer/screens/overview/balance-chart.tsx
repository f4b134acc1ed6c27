import { type PointerEvent, type ReactNode, useState } from 'react';
import { formatAmount } from '../../../shared/amounts';
import { useApi } from '../../state/api';
import { useUnit } from '../../state/preferences';
import { formatDate } from '../../state/words';

/** A balance stays level between transactions, so it is drawn in steps, on a canvas of 100 by 100. */
export function BalanceChart({ walletId }: { walletId: string }): ReactNode {
  const points = useApi('chain.balanceOverTime', { wallet: walletId }).data?.points ?? [];
  const unit = useUnit();
  const [cursor, setCursor] = useState<number | null>(null);
  const [first] = points;
  const last = points.at(-1);
  if (!first || !last || points.length < 2) return null;

  // The last step keeps some width, even if it was a moment ago.
  const end = Math.max(Date.now() / 1000, last.time + (last.time - first.time) / 10 + 1);
  const highestSats = Math.max(...points.map(({ sats }) => sats));
  const x = (time: number): number => ((time - first.time) / (end - first.time)) * 100;
  const y = (sats: number): number => 100 - (sats / (highestSats || 1)) * 100;
  const line = `M0 ${y(first.sats)}${points.map(({ time, sats }) => `H${x(time)}V${y(sats)}`).join('')}H100`;
  const pointed = cursor === null ? undefined : points.filter(({ time }) => x(time) <= cursor).at(-1);
  const highest = `Highest: ${formatAmount(highestSats, unit)}`;

  function follow(event: PointerEvent): void {
    const { left, width } = event.currentTarget.getBoundingClientRect();
    setCursor(((event.clientX - left) / width) * 100);
  }

  return (
    <figure className="chart" onPointerMove={follow} onPointerLeave={() => setCursor(null)}>
      <svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img" aria-label="The balance over time">
        <path className="chart-area" d={`${line}V100H0Z`} />
        <path className="chart-line" d={line} />
        {pointed && <path className="chart-cursor" d={`M${cursor} 0V100`} />}
      </svg>
      <figcaption>
        <span>{formatDate(first.time * 1000)}</span>
        <span>
          {pointed ? `From ${formatDate(pointed.time * 1000)}: ${formatAmount(pointed.sats, unit)}` : highest}
        </span>
        <span>Today</span>
      </figcaption>
    </figure>
  );
}
