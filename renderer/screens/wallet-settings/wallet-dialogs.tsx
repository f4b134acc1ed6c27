import { type ReactElement, useState } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { ActionStatus, Amount, Callout, Checkbox, ConfirmDialog, Dialog, toast, UserText } from '../../components';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { useScanFrom } from '../import/scan-from';
import { RecoveryFiles } from './recovery-files';

interface WalletDialogProps {
  wallet: WalletView;
  onClose(): void;
}

export function RescanDialog({ wallet, onClose }: WalletDialogProps): ReactElement {
  const { fields, since } = useScanFrom('Your node searches the whole chain, which can take hours.');
  const rescan = useAction('chain.rescan', () => {
    toast('The search is finished');
    onClose();
  });
  if (rescan.pending) {
    return (
      <Dialog title="Searching the chain" onClose={onClose}>
        <ActionStatus action={rescan} cancellable />
        <p className="muted">You can close this. The search goes on, and the overview shows how far it is.</p>
      </Dialog>
    );
  }
  return (
    <ConfirmDialog
      title="Search the chain again"
      confirmLabel="Search"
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
  const remove = useAction('wallet.delete', () => toast('The wallet is deleted'));
  return (
    <ConfirmDialog
      title={
        <>
          Delete <UserText>{wallet.name}</UserText>?
        </>
      }
      confirmLabel="Delete the wallet"
      danger
      disabled={!sure}
      action={remove}
      onConfirm={() => void remove.run({ wallet: wallet.id })}
      onClose={onClose}
    >
      <p>Its labels and unsent payments are erased from this computer. Software keys are kept.</p>
      {heldSats > 0 && (
        <Callout tone="warn">
          It holds <Amount sats={heldSats} />. Without its recovery kit or descriptor, that money may be lost for good.
        </Callout>
      )}
      <RecoveryFiles wallet={wallet} />
      <Checkbox label="I have a copy of this wallet, or will never need it again" checked={sure} onChange={setSure} />
    </ConfirmDialog>
  );
}
