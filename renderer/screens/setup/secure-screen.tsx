import { Check } from 'lucide-react';
import type { ReactElement } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { Address, Badge, Button, Card, Checkbox, ErrorNote, Row, Screen } from '../../components';
import { t } from '../../language';
import { useAction } from '../../state/action';
import { navigate } from '../../state/navigation';
import { CosignerList } from '../cosigners/cosigner-list';
import { unconfirmed } from '../cosigners/standing';
import { RecoveryFiles } from '../wallet-settings/recovery-files';
import { Stepper } from './stepper';

const DONE = (
  <Badge tone="success" icon={Check}>
    {t('Done')}
  </Badge>
);

export function SecureCards({ wallet }: { wallet: WalletView }): ReactElement {
  const update = useAction('wallet.update');
  const saved = wallet.descriptorSavedAt !== null;
  const confirmed = unconfirmed(wallet).length === 0;
  const onlySoftware = wallet.cosigners.every(({ softwareKey }) => softwareKey !== null);
  return (
    <>
      <Card
        title={t('1. Keep a copy of the wallet')}
        description={t(
          'The keys alone cannot bring a shared wallet back: you also need its descriptor, the list of all its public keys. The recovery kit holds it, with instructions. It cannot spend, but it shows your balance.',
        )}
        actions={saved && DONE}
      >
        <RecoveryFiles wallet={wallet} />
        <Checkbox
          label={t('I have stored a copy away from this computer')}
          checked={saved || update.pending}
          onChange={() => void update.run({ wallet: wallet.id, descriptorSaved: true })}
        />
        <ErrorNote error={update.error} />
      </Card>
      <Card
        title={t('2. Confirm the first address')}
        description={
          onlySoftware
            ? t('Every key of this wallet is on this computer, so there is no device to compare it on.')
            : t(
                'Each device works out this address by itself. If they all show the same one, this computer has not swapped anybody’s key.',
              )
        }
        actions={confirmed && DONE}
        flush
      >
        <div className="list">
          <div className="list-row">
            <Address value={wallet.firstAddress} size="large" />
          </div>
          <CosignerList wallet={wallet} />
        </div>
      </Card>
    </>
  );
}

/** The end of set-up. The wallet exists by now, and the overview leads back here until all is done. */
export function SecureScreen({ wallet }: { wallet: WalletView }): ReactElement {
  const saved = wallet.descriptorSavedAt !== null;
  const confirmed = unconfirmed(wallet).length === 0;
  return (
    <Screen
      title={t('Make it safe')}
      description={t('Two things to do before you put money in.')}
      terms={['descriptor', 'cosigner']}
      width="narrow"
    >
      <Stepper at={3} />
      <SecureCards wallet={wallet} />
      <Row justify="end">
        <Button
          variant={saved && confirmed ? 'primary' : 'secondary'}
          onClick={() => navigate({ screen: 'overview', walletId: wallet.id })}
        >
          {saved && confirmed ? t('Open the wallet') : t('Finish later')}
        </Button>
      </Row>
    </Screen>
  );
}
