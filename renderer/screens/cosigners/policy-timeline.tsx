import './cosigners.css';
import type { ReactElement } from 'react';
import type { PathView } from '../../../shared/api/wallets';
import { isDelayed } from '../../../shared/policy-words';
import { UserText } from '../../components';
import { said, t } from '../../language';

/**
 * Who can spend, and from when. Paths come in the order in which they open. The bars show that order and are not to
 * scale, since a coin's age and a date on the calendar share no axis.
 */
export function PolicyTimeline({ paths }: { paths: PathView[] }): ReactElement {
  const moments = [...new Set(paths.filter(isDelayed).map(({ when }) => when))];
  const startOf = (path: PathView): number => (moments.indexOf(path.when) + 1) / (moments.length + 1);
  return (
    <>
      <ol className="timeline" aria-label={t('Ways to spend')}>
        {paths.map((path) => (
          <li key={path.index}>
            <div className="strong">
              <UserText>{said(path.who)}</UserText>
            </div>
            <div className="muted">{said(path.when)}</div>
            {moments.length > 0 && (
              <div className="timeline-track">
                <div
                  className="timeline-open"
                  data-later={isDelayed(path) || undefined}
                  style={{ marginLeft: `${startOf(path) * 100}%` }}
                />
              </div>
            )}
          </li>
        ))}
      </ol>
      {moments.length > 0 && (
        <div className="timeline-axis" aria-hidden>
          <span>{t('Money arrives')}</span>
          <span>{t('Later')}</span>
        </div>
      )}
    </>
  );
}
