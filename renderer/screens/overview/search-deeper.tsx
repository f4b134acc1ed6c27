import { type ReactElement, useState } from 'react';
import { MAX_GAP } from '../../../shared/api/chain';
import { Button, ConfirmDialog, SelectField } from '../../components';
import { t } from '../../language';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { navigate } from '../../state/navigation';
import { formatNumber } from '../../state/numbers';
import { startScan } from './scan-state';

const GAPS = [1_000, 5_000, 20_000, MAX_GAP];

function DeeperDialog({
  walletId,
  searched,
  onClose,
}: {
  walletId: string;
  searched: number;
  onClose(): void;
}): ReactElement {
  const deeper = GAPS.filter((gap) => gap > searched);
  const [gap, setGap] = useState(deeper[0] ?? MAX_GAP);
  const save = useAction('chain.setGap', () => {
    startScan(walletId);
    onClose();
    navigate({ screen: 'overview', walletId });
  });
  return (
    <ConfirmDialog
      title={t('Search deeper')}
      confirmLabel={t('Search')}
      action={save}
      onConfirm={() => void save.run({ wallet: walletId, gap })}
      onClose={onClose}
    >
      <p>
        {t(
          'The search stops after {searched} unused addresses in a row. A shop, or another program, may have skipped more than that, and money beyond the gap is not counted until it is found.',
          { searched: formatNumber(searched) },
        )}
      </p>
      <SelectField
        label={t('Stop after')}
        hint={t('The wallet keeps this depth. A deep search takes longer, and a public server may refuse it.')}
        value={gap}
        options={deeper.map((value) => ({
          value,
          label: t('{value} unused addresses', { value: formatNumber(value) }),
        }))}
        onChange={setGap}
      />
    </ConfirmDialog>
  );
}

/** Disabled until a first search has ended, and once none goes deeper. */
export function SearchDeeperButton({ walletId }: { walletId: string }): ReactElement {
  const searched = useApi('chain.balance', { wallet: walletId }).data?.gap ?? MAX_GAP;
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button disabled={searched >= MAX_GAP} onClick={() => setOpen(true)}>
        {t('Search deeper')}
      </Button>
      {open && <DeeperDialog walletId={walletId} searched={searched} onClose={() => setOpen(false)} />}
    </>
  );
}
