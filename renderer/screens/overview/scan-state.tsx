import { type ReactElement, useEffect } from 'react';
import type { Balance } from '../../../shared/api/chain';
import { Button, Callout, Progress } from '../../components';
import { useAction } from '../../state/action';
import { call } from '../../state/api';

/** For a new wallet, so that it need not wait for main's next round. A failure shows on its balance. */
export function startScan(wallet: string): void {
  call('chain.sync', { wallet }).catch(console.warn);
}

export function ScanState({ walletId, balance }: { walletId: string; balance: Balance }): ReactElement {
  const sync = useAction('chain.sync');
  const running = balance.scan === 'running';
  const join = (): void => void sync.run({ wallet: walletId });
  // Only a call that waits on a scan can cancel it.
  useEffect(() => {
    if (running) join();
  }, [running]);

  if (running || sync.pending) {
    return (
      <Progress
        label="Searching the chain for this wallet’s money"
        fraction={balance.scanProgress}
        onCancel={sync.cancel}
      />
    );
  }
  const resume = (
    <Button size="small" onClick={join}>
      Search now
    </Button>
  );
  return <Callout actions={resume}>The chain has yet to be searched to its end for this wallet’s money.</Callout>;
}
