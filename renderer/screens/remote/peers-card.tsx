import { type ReactElement, useState } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { Button, Card, Row } from '../../components';
import { t } from '../../language';
import { useApi } from '../../state/api';
import { useSession } from '../../state/session';
import { InviteButton } from './invite';
import { JoinDialog } from './join-dialog';
import { PeerList } from './peer-list';
import { PretendCosigner } from './pretend-cosigner';
import { RelayControls } from './relays';

export function PeersCard({ wallet }: { wallet: WalletView }): ReactElement {
  const peers = useApi('remote.list', {}).data?.peers.filter(({ walletId }) => walletId === wallet.id) ?? [];
  const { practice } = useSession();
  const [joining, setJoining] = useState(false);
  const close = (): void => setJoining(false);
  return (
    <Card
      title={t('Remote cosigners')}
      description={t(
        'Pass payments, signatures and labels to people far away, encrypted, with no files and no account.',
      )}
    >
      <PeerList peers={peers} />
      {practice ? (
        <PretendCosigner walletId={wallet.id} peers={peers} />
      ) : (
        <Row wrap>
          <InviteButton wallet={wallet.id} />
          <Button onClick={() => setJoining(true)}>{t('Take an invitation')}</Button>
        </Row>
      )}
      {peers.length > 0 && !practice && <RelayControls />}
      {joining && <JoinDialog walletName={wallet.name} onJoined={close} onClose={close} />}
    </Card>
  );
}
