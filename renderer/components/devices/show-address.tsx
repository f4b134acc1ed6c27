import type { ReactElement } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { t } from '../../language';
import { useAction } from '../../state/action';
import { Address, Button, Callout, ErrorNote, Row, Stack } from '..';
import { WithCommand } from './command';
import { type ButtonLook, DeviceButton, type Via } from './device-button';
import { useDeviceTask } from './device-task';
import { Finished } from './finished';
import { RegtestNote } from './regtest-note';
import { WalletProgress } from './wallet-progress';

interface Props {
  wallet: WalletView;
  index: number;
  address: string;
  via?: Via;
}

function ShowAddress({ wallet, index, address, via, onClose }: Props & { onClose(): void }): ReactElement {
  const method = via === 'usb' ? 'external.address' : 'ledger.address';
  const task = useDeviceTask((call) => call(method, { wallet: wallet.id, index }), { atOnce: true });
  const dispute = useAction('dispute.raise', onClose);
  const rejectedBy = task.state.phase === 'failed' ? task.state.error.details?.keyIndex : undefined;
  if (typeof rejectedBy === 'number') {
    const answers = (
      <>
        <Button
          busy={dispute.pending}
          onClick={() => void dispute.run({ wallet: wallet.id, keyIndex: rejectedBy, index })}
        >
          {t('Yes, it was different')}
        </Button>
        <Button onClick={() => task.start()}>{t('No, show it again')}</Button>
      </>
    );
    return (
      <>
        <Callout
          tone="warn"
          title={
            <span role="status">{t('The address was rejected on the device. Was it different from this one?')}</span>
          }
        >
          <Address value={address} />
        </Callout>
        <RegtestNote addresses={[address]} />
        <Row justify="end">{answers}</Row>
        <ErrorNote error={dispute.error} />
      </>
    );
  }
  if (task.state.phase === 'done') {
    return (
      <Finished title={t('The device shows the same address')} onClose={onClose}>
        <Address value={task.state.result.address} />
      </Finished>
    );
  }
  const compare = ([expected = address]: string[]): ReactElement => (
    <Stack gap={2}>
      <Address value={expected} size="large" />
      <RegtestNote addresses={[address]} />
    </Stack>
  );
  return <WalletProgress wallet={wallet} task={task} compare={compare} />;
}

export function ShowAddressButton({
  wallet,
  index,
  address,
  via = 'ledger',
  ...look
}: Props & ButtonLook): ReactElement {
  const panel = (close: () => void): ReactElement => (
    <WithCommand needed={via === 'usb'}>
      <ShowAddress wallet={wallet} index={index} address={address} via={via} onClose={close} />
    </WithCommand>
  );
  return <DeviceButton title={via === 'usb' ? t('Show on USB device') : t('Show on Ledger')} panel={panel} {...look} />;
}
