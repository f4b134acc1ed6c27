import { PenLine } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { plainLines } from '../../../shared/text';
import { t } from '../../language';
import { Address, Button, Code, Facts, Form, Row, Stack, TextArea } from '..';
import { type ButtonLook, DeviceButton } from './device-button';
import { DeviceProgress } from './device-progress';
import { useDeviceTask } from './device-task';
import { Finished } from './finished';

function SignMessage({ wallet, onClose }: { wallet: WalletView; onClose(): void }): ReactElement {
  const [message, setMessage] = useState('');
  const task = useDeviceTask((call) => call('ledger.signMessage', { wallet: wallet.id, message }));
  const { state } = task;
  const text = <p className="lines user-text">{plainLines(message)}</p>;
  if (state.phase === 'done') {
    const { address, path, fingerprint, signature } = state.result;
    return (
      <>
        <Facts
          items={[
            [t('Message'), text],
            [t('Signature'), <Code key="signature" value={signature} copy label={t('Copy the signature')} />],
            [t('Key'), <Code key="key" value={t('{fingerprint} at {path}', { fingerprint, path })} />],
            [
              t('Verify with'),
              <Stack key="address" gap={1}>
                <Address value={address} copy />
                <span className="muted small">{t('This stands for the one key. Never send money to it.')}</span>
              </Stack>,
            ],
          ]}
        />
        <Finished title={t('Signed, and verified against the cosigner’s key')} onClose={onClose}>
          <p>{t('Anyone can check it with Bitcoin Core’s verifymessage.')}</p>
        </Finished>
      </>
    );
  }
  if (state.phase === 'working' || state.phase === 'waiting')
    return <DeviceProgress task={task} compare={() => text} />;
  return (
    <Form onSubmit={() => task.start()}>
      <TextArea
        label={t('Message')}
        hint={t(
          'It is signed by one cosigner’s key, not by the wallet. A Ledger shows only a hash of long or non-ASCII text.',
        )}
        value={message}
        onChange={setMessage}
        maxLength={10_000}
        rows={4}
      />
      <DeviceProgress task={task} />
      <Row justify="end">
        <Button type="submit" variant="primary" disabled={message === ''}>
          {t('Sign')}
        </Button>
      </Row>
    </Form>
  );
}

export function SignMessageButton({ wallet, ...look }: ButtonLook & { wallet: WalletView }): ReactElement {
  const panel = (close: () => void): ReactElement => <SignMessage wallet={wallet} onClose={close} />;
  return <DeviceButton title={t('Sign a message with Ledger')} icon={PenLine} panel={panel} {...look} />;
}
