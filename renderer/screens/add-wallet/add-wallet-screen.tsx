import { FileInput, LifeBuoy, ListChecks, Plus } from 'lucide-react';
import type { ReactElement } from 'react';
import { Choice, Screen } from '../../components';
import { t } from '../../language';
import { useApi } from '../../state/api';
import { navigate } from '../../state/navigation';
import { ConnectionQuestion } from '../node/connection-chooser';
import { RemoteChoice } from '../remote/remote-choice';
import { progressWords } from '../setup/draft';
import { useUnfinishedSetup } from '../setup/stored-draft';

export function AddWalletScreen(): ReactElement {
  const first = useApi('wallet.list', {}).data?.wallets.length === 0;
  const draft = useUnfinishedSetup();
  return (
    <Screen
      title={first ? t('Add your first wallet') : t('Add a wallet')}
      description={t(
        'A wallet here is shared between several keys, called cosigners. You decide how many must agree to a payment.',
      )}
      width="narrow"
    >
      <div className="choices">
        <Choice
          icon={Plus}
          title={t('Create a wallet')}
          description={
            draft
              ? progressWords(draft)
              : t('A guided set-up with signing devices or software keys. It can include heirs.')
          }
          onClick={() => navigate({ screen: 'setup' })}
        />
        <Choice
          icon={FileInput}
          title={t('Import a wallet')}
          description={t(
            'From a recovery kit, or a file from Sparrow, Specter, Nunchuk, Liana, Electrum, Caravan or a device.',
          )}
          onClick={() => navigate({ screen: 'import-wallet' })}
        />
        <RemoteChoice />
        <Choice
          icon={ListChecks}
          title={t('Set up at a distance (BSMS)')}
          description={t(
            'For cosigners who are far apart and whose devices support it: keys travel signed and encrypted.',
          )}
          onClick={() => navigate({ screen: 'bsms' })}
        />
        <Choice
          icon={LifeBuoy}
          title={t('I am recovering a wallet')}
          description={t(
            'You have inherited one, or have only its kit and keys. Step by step, to moving the money out.',
          )}
          onClick={() => navigate({ screen: 'recover' })}
        />
      </div>
      <ConnectionQuestion />
    </Screen>
  );
}
