import { MailOpen, Plus } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import { Card, Choice, Loaded, Screen, UserText } from '../../components';
import { t } from '../../language';
import { useApi } from '../../state/api';
import { navigate } from '../../state/navigation';
import { JoinDialog } from './join-dialog';
import { PeerList } from './peer-list';
import { RelayControls } from './relays';
import { SetupCard } from './setup-card';
import { StartDialog } from './start-dialog';

export function RemoteScreen(): ReactElement {
  const list = useApi('remote.list', {});
  const wallets = useApi('wallet.list', {}).data?.wallets;
  const [asking, setAsking] = useState<'join' | 'start' | null>(null);
  const [joinedId, setJoinedId] = useState<string | null>(null);
  const close = (): void => setAsking(null);
  const arrivedId = list.data?.peers.find(({ id }) => id === joinedId)?.walletId;
  const arrived = wallets?.find(({ id }) => id === arrivedId)?.id;
  useEffect(() => {
    if (arrived) navigate({ screen: 'secure', walletId: arrived });
  }, [arrived]);

  return (
    <Screen
      title={t('With remote cosigners')}
      description={t(
        'Each person uses their own Quorate and their own key. Messages are encrypted, and wait on relays that you choose.',
      )}
      back={{ label: t('Add a wallet'), to: { screen: 'add-wallet' } }}
      width="narrow"
    >
      <Loaded query={list}>
        {({ peers, setups }) => {
          const pending = peers.filter(({ walletId }) => walletId === null);
          return (
            <>
              {setups.map((setup) => (
                <SetupCard key={setup.id} setup={setup} peers={pending.filter(({ groupId }) => groupId === setup.id)} />
              ))}
              {pending
                .filter(({ groupId }) => !setups.some(({ id }) => id === groupId))
                .map((peer) => (
                  <Card
                    key={peer.id}
                    title={<UserText>{peer.wallet}</UserText>}
                    description={t('The wallet arrives once you have both accepted.')}
                  >
                    <PeerList peers={[peer]} />
                  </Card>
                ))}
              {pending.length > 0 && <RelayControls />}
            </>
          );
        }}
      </Loaded>
      <div className="choices">
        <Choice
          icon={MailOpen}
          title={t('Take an invitation')}
          description={t('Someone has sent you a text or a QR code from their Quorate.')}
          onClick={() => setAsking('join')}
        />
        <Choice
          icon={Plus}
          title={t('Start a wallet together')}
          description={t('You choose the rules and invite the others. Each adds a key.')}
          onClick={() => setAsking('start')}
        />
      </div>
      {asking === 'start' && <StartDialog onClose={close} />}
      {asking === 'join' && (
        <JoinDialog
          onJoined={({ id }) => {
            setJoinedId(id);
            close();
          }}
          onClose={close}
        />
      )}
    </Screen>
  );
}
