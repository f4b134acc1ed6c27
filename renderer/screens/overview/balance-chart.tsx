import { type PointerEvent, type ReactNode, useState } from 'react';
import { useAmountsHidden } from '../../components';
import { t } from '../../language';
import { useApi } from '../../state/api';
import { formatDate } from '../../state/dates';
import { formatAmount } from '../../state/numbers';
import { useUnit } from '../../state/preferences';

interface Point {
  time: number;
  sats: number;
}

const DAY_SECONDS = 86_400;

/** By time, with some width left for the last step. Within one day block times are too rough, so the steps are even. */
function placed(points: Point[], nowSeconds: number): (Point & { x: number })[] {
  const start = points[0]?.time ?? 0;
  const span = (points.at(-1)?.time ?? 0) - start;
  const width = Math.max(nowSeconds - start, span * 1.05);
  return points.map((point, index) => ({
    ...point,
    x: 100 * (width < DAY_SECONDS ? index / points.length : (point.time - start) / width),
  }));
}

/** A balance stays level between transactions, so it is drawn in steps, on a canvas of 100 by 100. */
export function BalanceChart({ walletId }: { walletId: string }): ReactNode {
  const points = useApi('chain.balanceOverTime', { wallet: walletId }).data?.points ?? [];
  const unit = useUnit();
  const [cursor, setCursor] = useState<number | null>(null);
  const [first] = points;
  const hidden = useAmountsHidden();
  if (hidden || !first || points.length < 2) return null;

  const highestSats = Math.max(...points.map(({ sats }) => sats));
  const steps = placed(points, Date.now() / 1000);
  const y = (sats: number): number => 100 - (sats / (highestSats || 1)) * 100;
  const line = `M0 ${y(first.sats)}${steps.map(({ x, sats }) => `H${x}V${y(sats)}`).join('')}H100`;
  const pointed = cursor === null ? undefined : steps.filter(({ x }) => x <= cursor).at(-1);
  const highest = t('Highest: {amount}', { amount: formatAmount(highestSats, unit) });

  function follow(event: PointerEvent): void {
    const { left, width } = event.currentTarget.getBoundingClientRect();
    setCursor(((event.clientX - left) / width) * 100);
  }

  return (
    <figure className="chart" onPointerMove={follow} onPointerLeave={() => setCursor(null)}>
      <svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img" aria-label={t('The balance over time')}>
        <path className="chart-area" d={`${line}V100H0Z`} />
        <path className="chart-line" d={line} />
        {pointed && <path className="chart-cursor" d={`M${cursor} 0V100`} />}
      </svg>
      <figcaption>
        <span>{formatDate(first.time * 1000)}</span>
        <span>
          {pointed
            ? t('From {date}: {amount}', {
                date: formatDate(pointed.time * 1000),
                amount: formatAmount(pointed.sats, unit),
              })
            : highest}
        </span>
        <span>{t('Today')}</span>
      </figcaption>
    </figure>
  );
}
