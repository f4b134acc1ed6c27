import type { ReactElement } from 'react';
import type { Review } from '../../../../shared/api/payments';
import { Amount, Card, UserText } from '../../../components';
import { t } from '../../../language';
import { outputsIn, sumOf } from '../status';

interface Stream {
  title: string;
  sats: number | null;
  tone: 'accent' | 'info' | 'neutral' | 'warn' | 'danger';
}

const ROW = 46;
const TRUNK = 44;
/** So that a fee beside a fortune can still be seen. */
const THINNEST = 1.5;

/** The largest few, and the rest as one. */
function grouped(streams: Stream[], most: number, titleOf: (count: number) => string): Stream[] {
  if (streams.length <= most) return streams;
  const bySize = [...streams].sort((a, b) => (b.sats ?? 0) - (a.sats ?? 0));
  const rest = bySize.splice(most - 1);
  return [...bySize, { title: titleOf(rest.length), sats: sumOf(rest), tone: rest[0]?.tone ?? 'neutral' }];
}

function sourcesOf({ inputs }: Review): Stream[] {
  const ours = inputs
    .filter((input) => input.ours)
    .map(({ label, sats }): Stream => ({ title: label || t('Your coin'), sats, tone: 'accent' }));
  const others = inputs
    .filter((input) => !input.ours)
    .map(({ sats }): Stream => ({ title: t('Not your coin'), sats, tone: 'warn' }));
  return [
    ...grouped(ours, 5, (count) => t('{count} more coins', { count })),
    ...grouped(others, 2, (count) => t('{count} more outside coins', { count })),
  ];
}

function destinationsOf(review: Review): Stream[] {
  const blocked = new Set(
    review.findings
      .filter(({ severity }) => severity === 'block')
      .map(({ outputIndex }) => review.outputs[outputIndex ?? -1]),
  );
  const payee = review.origin === 'payjoin-receive' ? t('Back to the sender') : t('Recipient');
  const paid = outputsIn(review, 'payment').map(
    (output): Stream =>
      blocked.has(output)
        ? { title: t('A stranger'), sats: output.sats, tone: 'danger' }
        : { title: output.label || payee, sats: output.sats, tone: 'info' },
  );
  const kept = outputsIn(review, 'change', 'self').map(
    (output): Stream => ({
      title: t('Back to you'),
      sats: output.sats,
      tone: blocked.has(output) ? 'danger' : 'accent',
    }),
  );
  const notes = outputsIn(review, 'data').map(
    ({ sats }): Stream => ({ title: t('Public note'), sats, tone: 'neutral' }),
  );
  const fee: Stream = { title: t('Network fee'), sats: review.feeSats, tone: 'neutral' };
  const stolen = paid.filter(({ tone }) => tone === 'danger');
  const honest = paid.filter(({ tone }) => tone !== 'danger');
  return [
    ...grouped(honest, 4, (count) => t('{count} more recipients', { count })),
    ...grouped(stolen, 2, (count) => t('{count} more strangers', { count })),
    ...grouped(kept, 2, (count) => t('{count} more own outputs', { count })),
    ...grouped(notes, 1, (count) => t('{count} more notes', { count })),
    fee,
  ];
}

/** Ribbons from each row at the edge `x` to the trunk in the middle, as thick as their share. */
function ribbons(streams: Stream[], x: number, height: number): ReactElement[] {
  const spare = TRUNK - THINNEST * streams.length;
  const total = sumOf(streams);
  let trunkTop = (height - TRUNK) / 2;
  return streams.map(({ sats, tone }, row) => {
    const thickness = THINNEST + spare * (total > 0 ? Math.max(0, sats ?? 0) / total : 1 / streams.length);
    const top = (height - streams.length * ROW + ROW - thickness) / 2 + row * ROW;
    const bend = (x + 50) / 2;
    const [from, to] = [trunkTop, trunkTop + thickness];
    trunkTop = to;
    const outline = `M${x} ${top}C${bend} ${top} ${bend} ${from} 50 ${from}V${to}C${bend} ${to} ${bend} ${top + thickness} ${x} ${top + thickness}z`;
    return <path key={outline} className={`tone-${tone}`} d={outline} />;
  });
}

function Labels({ label, streams }: { label: string; streams: Stream[] }): ReactElement {
  return (
    <ul aria-label={label}>
      {streams.map(({ title, sats }, row) => (
        <li key={row} style={{ height: ROW }}>
          <span className="truncate muted">
            <UserText>{title}</UserText>
          </span>
          <span className="strong">{sats === null ? t('Unknown') : <Amount sats={sats} />}</span>
        </li>
      ))}
    </ul>
  );
}

export function Diagram({ review }: { review: Review }): ReactElement {
  const [sources, destinations] = [sourcesOf(review), destinationsOf(review)];
  const height = ROW * Math.max(sources.length, destinations.length);
  return (
    <Card title={t('Where the money goes')}>
      <div className="flow small">
        <Labels label={t('Inputs')} streams={sources} />
        <svg viewBox={`0 0 100 ${height}`} preserveAspectRatio="none" height={height} aria-hidden>
          {ribbons(sources, 0, height)}
          {ribbons(destinations, 100, height)}
          <rect x="49.5" width="1" y={(height - TRUNK) / 2 - 3} height={TRUNK + 6} />
        </svg>
        <Labels label={t('Outputs')} streams={destinations} />
      </div>
    </Card>
  );
}
