import { CalendarPlus } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { Batch } from '../../../shared/api/spend';
import { Button, Checkbox, toast } from '../../components';
import { t } from '../../language';
import { useTask } from '../../state/action';
import { saveFile } from '../../state/files';
import { navigate } from '../../state/navigation';
import { openReview } from '../payments/status';
import { FeeDialog } from '../send/fee-dialog';

export function openBatch({ payments: [first, second] }: Pick<Batch, 'payments'>): void {
  if (first && second) navigate({ screen: 'payments', walletId: first.walletId });
  else if (first) openReview(first);
}

export function KeepApart(props: { checked: boolean; onChange(checked: boolean): void }): ReactElement {
  return (
    <Checkbox
      label={t('Keep the coins apart')}
      hint={t(
        'One payment for each address. It costs more and takes more signing, but does not show that the coins have one owner.',
      )}
      {...props}
    />
  );
}

export function RefreshDialog({ walletId, onClose }: { walletId: string; onClose(): void }): ReactElement {
  const [each, setEach] = useState(false);
  const refresh = useTask(async (call, feeRateSatPerVb: number) => {
    const input = { wallet: walletId, feeRateSatPerVb };
    return each ? call('spend.refreshEach', input) : { payments: [await call('spend.refresh', input)] };
  }, openBatch);
  return (
    <FeeDialog
      title={t('Refresh the coins')}
      description={t(
        'They move to a new address of this same wallet, which restarts their delay. It costs a fee, and needs signing like any payment.',
      )}
      confirmLabel={t('Review it')}
      action={refresh}
      onSubmit={(rate) => void refresh.run(rate)}
      onClose={onClose}
    >
      <KeepApart checked={each} onChange={setEach} />
    </FeeDialog>
  );
}

export function CalendarButton({ walletId }: { walletId: string }): ReactElement {
  const save = useTask((call) =>
    call('file.lockCalendar', { wallet: walletId }).then(saveFile, (error: Error) => toast(error.message, 'danger')),
  );
  return (
    <Button size="small" icon={CalendarPlus} busy={save.pending} onClick={() => void save.run()}>
      {t('Save the dates for a calendar')}
    </Button>
  );
}
