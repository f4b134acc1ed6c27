import { PenLine } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { plainLines } from '../../../shared/text';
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
            ['Message', text],
            ['Signature', <Code key="signature" value={signature} copy label="Copy the signature" />],
            ['Key', <Code key="key" value={`${fingerprint} at ${path}`} />],
            [
              'Verify with',
              <Stack key="address" gap={1}>
                <Address value={address} copy />
                <span className="muted small">This stands for the one key. Never send money to it.</span>
              </Stack>,
            ],
          ]}
        />
        <Finished title="Signed, and verified against the cosigner’s key" onClose={onClose}>
          <p>Anyone can check it with Bitcoin Core’s verifymessage.</p>
        </Finished>
      </>
    );
  }
  if (state.phase === 'working' || state.phase === 'waiting')
    return <DeviceProgress task={task} compare={() => text} />;
  return (
    <Form onSubmit={() => task.start()}>
      <TextArea
        label="Message"
        hint="It is signed by one cosigner’s key, not by the wallet. A Ledger shows only a hash of long or non-ASCII text."
        value={message}
        onChange={setMessage}
        maxLength={10_000}
        rows={4}
      />
      <DeviceProgress task={task} />
      <Row justify="end">
        <Button type="submit" variant="primary" disabled={message === ''}>
          Sign
        </Button>
      </Row>
    </Form>
  );
}

export function SignMessageButton({ wallet, ...look }: ButtonLook & { wallet: WalletView }): ReactElement {
  const panel = (close: () => void): ReactElement => <SignMessage wallet={wallet} onClose={close} />;
  return <DeviceButton title="Sign a message with Ledger" icon={PenLine} panel={panel} {...look} />;
}
