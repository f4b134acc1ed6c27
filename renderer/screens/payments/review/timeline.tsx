import type { ReactNode } from 'react';
import type { Review, TimelineEntry } from '../../../../shared/api/payments';
import { Badge, Card } from '../../../components';
import { t } from '../../../language';
import { formatDateTime } from '../../../state/dates';
import { formatFeeRate } from '../../../state/numbers';
import type { State } from '../status';

const NAMES: Record<TimelineEntry['origin'], string> = {
  built: t('First version'),
  imported: t('Made elsewhere'),
  bump: t('Higher fee'),
  cancel: t('Cancellation'),
  retry: t('Retry'),
  child: t('First version'),
  'payjoin-proposal': t('Payjoin'),
  'payjoin-receive': t('Payjoin'),
};

const STATES: Record<TimelineEntry['state'], State> = {
  draft: { tone: 'neutral', words: t('Being signed') },
  signed: { tone: 'accent', words: t('Signed') },
  waiting: { tone: 'info', words: t('In the mempool') },
  dropped: { tone: 'warn', words: t('Can still confirm') },
  confirmed: { tone: 'success', words: t('In a block') },
  'ruled-out': { tone: 'neutral', words: t('Ruled out') },
};

function lineOf({ id, origin, pays, createdAt, feeRateSatPerVb: rate, state }: TimelineEntry): ReactNode {
  const name = origin === 'bump' && !pays ? t('Faster cancellation') : NAMES[origin];
  const facts = [
    formatDateTime(createdAt),
    rate !== null && formatFeeRate(rate),
    id === null && origin !== 'imported' && t('deleted here'),
  ];
  return (
    <>
      <span className="grow stack">
        <span className="strong">{name}</span>
        <span className="small muted">{facts.filter(Boolean).join(' · ')}</span>
      </span>
      <Badge tone={STATES[state].tone}>{STATES[state].words}</Badge>
    </>
  );
}

/** A payment's versions, oldest first. With only one there is nothing to tell. */
export function Timeline({ review, onShow }: { review: Review; onShow(id: string): void }): ReactNode {
  if (review.timeline.length < 2) return null;
  return (
    <Card title={t('Versions')} description={t('Only one of these can ever confirm.')} flush>
      <ol className="list timeline">
        {review.timeline.map((entry) => {
          const { id } = entry;
          return (
            <li key={id ?? entry.txid}>
              {id === null ? (
                <div className="list-row">{lineOf(entry)}</div>
              ) : (
                <button
                  type="button"
                  className="list-row"
                  aria-current={id === review.id || undefined}
                  onClick={() => onShow(id)}
                >
                  {lineOf(entry)}
                </button>
              )}
            </li>
          );
        })}
      </ol>
    </Card>
  );
}
