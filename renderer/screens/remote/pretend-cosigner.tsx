import { UserPlus } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { Peer } from '../../../shared/api/remote';
import { Button, Callout, ErrorNote, Row } from '../../components';
import { t } from '../../language';
import { useAction } from '../../state/action';

export function PretendCosigner({ walletId, peers }: { walletId: string; peers: Peer[] }): ReactElement {
  const [code, setCode] = useState<string | null>(null);
  const start = useAction('practice.cosigner', (started) => setCode(started.code));
  if (peers.some(({ state }) => state === 'paired')) {
    return <Callout>{t('Now make a payment and share it. The pretend cosigner signs it with the key Bank.')}</Callout>;
  }
  return (
    <>
      {code && peers.length > 0 && (
        <Callout>{t('The pretend cosigner calls you, and reads out the code {code}.', { code })}</Callout>
      )}
      <ErrorNote error={start.error} />
      <Row>
        <Button icon={UserPlus} busy={start.pending} onClick={() => void start.run({ wallet: walletId })}>
          {t('Invite a pretend cosigner')}
        </Button>
      </Row>
    </>
  );
}
