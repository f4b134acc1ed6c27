import type { ReactNode } from 'react';
import type { Review, TimelineEntry } from '../../../../shared/api/payments';
import { Badge, Card } from '../../../components';
import { formatDateTime } from '../../../state/dates';
import { formatFeeRate } from '../../../state/numbers';
import type { State } from '../status';

const NAMES: Record<TimelineEntry['origin'], string> = {
  built: 'First version',
  imported: 'Made elsewhere',
  bump: 'Higher fee',
  cancel: 'Cancellation',
  retry: 'Retry',
  child: 'First version',
  'payjoin-proposal': 'Payjoin',
  'payjoin-receive': 'Payjoin',
};

const STATES: Record<TimelineEntry['state'], State> = {
  draft: { tone: 'neutral', words: 'Being signed' },
  signed: { tone: 'accent', words: 'Signed' },
  waiting: { tone: 'info', words: 'In the mempool' },
  dropped: { tone: 'warn', words: 'Can still confirm' },
  confirmed: { tone: 'success', words: 'In a block' },
  'ruled-out': { tone: 'neutral', words: 'Ruled out' },
};

function lineOf({ id, origin, pays, createdAt, feeRateSatPerVb: rate, state }: TimelineEntry): ReactNode {
  const name = origin === 'bump' && !pays ? 'Faster cancellation' : NAMES[origin];
  const facts = [
    formatDateTime(createdAt),
    rate !== null && formatFeeRate(rate),
    id === null && origin !== 'imported' && 'deleted here',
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
    <Card title="Versions" description="Only one of these can ever confirm." flush>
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
