import { KeyRound, Stamp } from 'lucide-react';
import type { ReactElement } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { Button, Card, Findings, Row, Screen } from '../../components';
import { SignMessageButton } from '../../components/devices';
import { t } from '../../language';
import { navigate } from '../../state/navigation';
import { PeersCard } from '../remote/peers-card';
import { CosignerList } from './cosigner-list';
import { SafetyCard } from './safety-card';
import { PolicyCard } from './wallet-summary';

export function CosignersScreen({ wallet }: { wallet: WalletView }): ReactElement {
  return (
    <Screen
      title={t('Cosigners')}
      description={t('The keys that share this wallet, and the rules that they follow.')}
      terms={['cosigner']}
    >
      <Findings findings={wallet.findings.filter(({ code }) => code !== 'address-disputed')} />
      <SafetyCard wallet={wallet} />
      <Card flush>
        <CosignerList wallet={wallet} />
      </Card>
      <PolicyCard wallet={wallet} />
      <Card
        title={t('Lost a key?')}
        description={t(
          'If a key is lost or stolen, or its holder leaves, make the same wallet with a new key and move the money to it.',
        )}
        actions={
          <Button icon={KeyRound} onClick={() => navigate({ screen: 'replace-key', walletId: wallet.id })}>
            {t('Replace a key')}
          </Button>
        }
      />
      <PeersCard wallet={wallet} />
      <Card
        title={t('Proof of ownership')}
        description={t('Show someone that an address is yours, without moving any money.')}
      >
        <Row wrap>
          <Button icon={Stamp} onClick={() => navigate({ screen: 'proofs', walletId: wallet.id })}>
            {t('Sign or verify a message')}
          </Button>
          {wallet.cosigners.some(({ device }) => device === 'ledger') && <SignMessageButton wallet={wallet} />}
        </Row>
      </Card>
    </Screen>
  );
}
