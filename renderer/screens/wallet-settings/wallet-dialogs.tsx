import { type ReactElement, useState } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { ActionStatus, Amount, Callout, Checkbox, ConfirmDialog, Dialog, toast, UserText } from '../../components';
import { rich, t } from '../../language';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { useScanFrom } from '../import/scan-from';
import { RecoveryFiles } from './recovery-files';

interface WalletDialogProps {
  wallet: WalletView;
  onClose(): void;
}

export function RescanDialog({ wallet, onClose }: WalletDialogProps): ReactElement {
  const { fields, since } = useScanFrom(t('Your node searches the whole chain, which can take hours.'));
  const rescan = useAction('chain.rescan', () => {
    toast(t('The search is finished'));
    onClose();
  });
  if (rescan.pending) {
    return (
      <Dialog title={t('Searching the chain')} onClose={onClose}>
        <ActionStatus action={rescan} cancellable />
        <p className="muted">{t('You can close this. The search goes on, and the overview shows how far it is.')}</p>
      </Dialog>
    );
  }
  return (
    <ConfirmDialog
      title={t('Search the chain again')}
      confirmLabel={t('Search')}
      disabled={since === null}
      action={rescan}
      onConfirm={() => since !== null && void rescan.run({ wallet: wallet.id, since })}
      onClose={onClose}
    >
      {fields}
    </ConfirmDialog>
  );
}

export function DeleteDialog({ wallet, onClose }: WalletDialogProps): ReactElement {
  const balance = useApi('chain.balance', { wallet: wallet.id }).data;
  const heldSats = balance ? balance.confirmedSats + balance.unconfirmedSats + balance.immatureSats : 0;
  const [sure, setSure] = useState(false);
  const remove = useAction('wallet.delete', () => toast(t('The wallet is deleted')));
  return (
    <ConfirmDialog
      title={rich('Delete {name}?', { name: <UserText>{wallet.name}</UserText> })}
      confirmLabel={t('Delete the wallet')}
      danger
      disabled={!sure}
      action={remove}
      onConfirm={() => void remove.run({ wallet: wallet.id })}
      onClose={onClose}
    >
      <p>{t('Its labels and unsent payments are erased from this computer. Software keys are kept.')}</p>
      {heldSats > 0 && (
        <Callout tone="warn">
          {rich('It holds {amount}. Without its recovery kit or descriptor, that money may be lost for good.', {
            amount: <Amount sats={heldSats} />,
          })}
        </Callout>
      )}
      <RecoveryFiles wallet={wallet} />
      <Checkbox
        label={t('I have a copy of this wallet, or will never need it again')}
        checked={sure}
        onChange={setSure}
      />
    </ConfirmDialog>
  );
}
