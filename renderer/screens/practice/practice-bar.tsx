import { describeBlocks } from '../../../shared/policy-words';
import { said, t } from '../../language';
import './practice.css';
import { GraduationCap, HandCoins, Pickaxe } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import { ActionStatus, Button, Checkbox, ConfirmDialog, Menu, TextField, toast } from '../../components';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { useRoute } from '../../state/navigation';
import { guideShown, useFaucet, useMiner } from './actions';

const MOST_BLOCKS = 70_000;

function SkipAheadDialog({ onClose }: { onClose(): void }): ReactElement {
  const miner = useMiner(onClose);
  const [text, setText] = useState('144');
  const blocks = /^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MOST_BLOCKS ? Number(text) : null;
  const close = (): void => {
    miner.cancel();
    onClose();
  };
  return (
    <ConfirmDialog
      title={t('Skip ahead in time')}
      confirmLabel={t('Mine them')}
      disabled={blocks === null}
      action={miner}
      onConfirm={() => blocks && void miner.run(blocks)}
      onClose={close}
    >
      <p className="muted">{t('Bitcoin counts time in blocks. Mine many at once to see a wallet’s delay run out.')}</p>
      <TextField
        label={t('Blocks')}
        inputMode="numeric"
        value={text}
        hint={blocks && t('On the real chain, that takes {duration}.', { duration: said(describeBlocks(blocks)) })}
        error={blocks === null ? t('Enter a whole number from 1 to 70,000.') : null}
        onChange={setText}
      />
      {miner.pending && <ActionStatus action={miner} />}
    </ConfirmDialog>
  );
}

function LeaveDialog({ onClose }: { onClose(): void }): ReactElement {
  const leave = useAction('practice.leave');
  const [erase, setErase] = useState(false);
  return (
    <ConfirmDialog
      title={t('Leave practice?')}
      confirmLabel={t('Leave')}
      action={leave}
      onConfirm={() => void leave.run({ erase })}
      onClose={onClose}
    >
      <p>{t('The practice chain stops. You can come back to it whenever you like.')}</p>
      <Checkbox
        label={t('Erase the practice wallets, to start afresh next time')}
        checked={erase}
        onChange={setErase}
      />
    </ConfirmDialog>
  );
}

export function PracticeBar(): ReactElement {
  const route = useRoute();
  const firstWallet = useApi('wallet.list', {}).data?.wallets[0];
  const walletId = 'walletId' in route ? route.walletId : firstWallet?.id;
  const faucet = useFaucet();
  const miner = useMiner();
  const [dialog, setDialog] = useState<'skip' | 'leave' | null>(null);
  const error = faucet.error ?? miner.error;
  useEffect(() => {
    if (error) toast(error.message, 'danger');
  }, [error]);

  return (
    <section className="strip practice-bar" aria-label={t('Practice')}>
      <GraduationCap aria-hidden />
      <span className="strong">{t('Practice')}</span>
      <span className="grow truncate">{t('Play money on a private chain')}</span>
      <Button
        size="small"
        icon={HandCoins}
        busy={faucet.pending}
        disabled={!walletId}
        onClick={() => walletId && void faucet.run(walletId)}
      >
        {t('Get play money')}
      </Button>
      <Button size="small" icon={Pickaxe} busy={miner.pending} onClick={() => void miner.run(1)}>
        {t('Mine a block')}
      </Button>
      <Button size="small" onClick={() => setDialog('leave')}>
        {t('Leave practice')}
      </Button>
      <Menu
        size="small"
        label={t('More for practice')}
        items={[
          { label: t('Show the guide'), onSelect: () => guideShown.set(true) },
          { label: t('Skip ahead in time'), onSelect: () => setDialog('skip') },
        ]}
      />
      {dialog === 'skip' && <SkipAheadDialog onClose={() => setDialog(null)} />}
      {dialog === 'leave' && <LeaveDialog onClose={() => setDialog(null)} />}
    </section>
  );
}
