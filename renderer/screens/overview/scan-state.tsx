import { type ReactElement, useEffect } from 'react';
import type { Balance } from '../../../shared/api/chain';
import { Button, Callout, Progress } from '../../components';
import { t } from '../../language';
import { call, refreshAll } from '../../state/api';
import { sharedValue, useShared } from '../../state/value';

/** By wallet. A scan may take hours, and a browser allows only a few calls at once, so each has one call at most. */
const waits = sharedValue<Record<string, AbortController | undefined>>({});

/** Starts the wallet's scan, or joins it: only a call that waits on a scan can cancel it. A failure shows on the balance. */
export function startScan(wallet: string): void {
  if (waits.get()[wallet]) return;
  const wait = new AbortController();
  waits.set({ ...waits.get(), [wallet]: wait });
  void Promise.allSettled([call('chain.sync', { wallet }, { signal: wait.signal })])
    .then(refreshAll)
    .then(() => waits.set({ ...waits.get(), [wallet]: undefined }));
}

export function ScanState({ walletId, balance }: { walletId: string; balance: Balance }): ReactElement {
  const wait = useShared(waits)[walletId];
  const running = balance.scan === 'running';
  useEffect(() => {
    if (running) startScan(walletId);
  }, [running, walletId]);

  if (running || wait) {
    return (
      <Progress
        label={t('Searching the chain for this wallet’s money')}
        fraction={balance.scanProgress}
        onCancel={() => wait?.abort()}
      />
    );
  }
  const resume = (
    <Button size="small" onClick={() => startScan(walletId)}>
      {t('Search now')}
    </Button>
  );
  return <Callout actions={resume}>{t('The search for this wallet’s money is not finished.')}</Callout>;
}
