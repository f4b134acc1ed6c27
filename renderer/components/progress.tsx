import type { ReactElement, ReactNode } from 'react';
import { plainText } from '../../shared/text';
import { said, t } from '../language';
import type { ActionState } from '../state/action';
import type { Query } from '../state/api';
import { Button } from './button';
import { ErrorNote } from './feedback';

interface ProgressProps {
  label: string;
  /** From 0 to 1. */
  fraction?: number | null;
  onCancel?(): void;
}

export function Progress({ label, fraction, onCancel }: ProgressProps): ReactElement {
  const percent = typeof fraction === 'number' ? Math.floor(fraction * 100) : undefined;
  return (
    <div className="progress">
      <div className="grow">
        <div className="progress-words">
          <span role="status">{plainText(label)}</span>
          {percent !== undefined && <span>{percent}%</span>}
        </div>
        <div className="progress-track" role="progressbar" aria-label={plainText(label)} aria-valuenow={percent}>
          <div style={percent === undefined ? undefined : { width: `${percent}%` }} />
        </div>
      </div>
      {onCancel && (
        <Button size="small" onClick={onCancel}>
          {t('Cancel')}
        </Button>
      )}
    </div>
  );
}

/** An action's progress while it runs, and its error after. */
export function ActionStatus({ action, cancellable }: { action: ActionState; cancellable?: boolean }): ReactNode {
  if (!action.pending) return <ErrorNote error={action.error} />;
  if (!action.progress && !cancellable) return null;
  return (
    <Progress
      label={said(action.progress?.message) ?? t('Working')}
      fraction={action.progress?.fraction}
      onCancel={cancellable ? action.cancel : undefined}
    />
  );
}

/** Fades in late, so that a quick answer causes no flicker. */
export function Waiting(): ReactElement {
  return (
    <div className="waiting">
      <Progress label={t('Loading')} />
    </div>
  );
}

export function Loaded<T>({ query, children }: { query: Query<T>; children(data: T): ReactNode }): ReactNode {
  if (query.error) return <ErrorNote error={query.error} onRetry={() => void query.refetch()} />;
  return query.data === undefined ? <Waiting /> : children(query.data);
}
