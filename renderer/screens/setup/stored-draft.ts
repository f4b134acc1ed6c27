import { useRef, useState } from 'react';
import type { QuorateError } from '../../../shared/errors';
import { call, queryClient, useApi } from '../../state/api';
import { amend, type Draft, NEW_DRAFT } from './draft';

/** The set-up that was begun and not finished, if there is one. */
export function useUnfinishedSetup(): Draft | null {
  return useApi('setup.get', {}).data?.draft ?? null;
}

interface StoredDraft {
  draft: Draft;
  /** Why the last change is not in the store. */
  error: QuorateError | null;
  change(change: Partial<Draft>): void;
  forget(): void;
}

/** Each change goes to the store at once, so that set-up survives a lock, a quit or a crash. */
export function useStoredDraft(stored: Draft | null): StoredDraft {
  const [draft, setDraft] = useState(stored ?? NEW_DRAFT);
  const [error, setError] = useState<QuorateError | null>(null);
  const latest = useRef(stored);
  const saving = useRef(false);

  /** One write at a time, and then only the newest: typing must not queue a write for each letter. */
  async function save(): Promise<void> {
    saving.current = true;
    try {
      for (let sent: Draft | null | undefined; sent !== latest.current; ) {
        sent = latest.current;
        await call('setup.save', { draft: sent });
      }
      setError(null);
    } finally {
      saving.current = false;
    }
  }

  function keep(next: Draft | null): void {
    latest.current = next;
    setDraft(next ?? NEW_DRAFT);
    queryClient.setQueryData(['setup.get', {}], { draft: next });
    if (!saving.current) save().catch(setError);
  }

  return {
    draft,
    error,
    change: (changed) => keep(amend(latest.current ?? NEW_DRAFT, changed)),
    forget: () => keep(null),
  };
}
