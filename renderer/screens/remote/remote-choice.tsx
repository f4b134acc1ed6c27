import { Users } from 'lucide-react';
import type { ReactNode } from 'react';
import { Choice } from '../../components';
import { t } from '../../language';
import { useApi } from '../../state/api';
import { navigate } from '../../state/navigation';
import { useSession } from '../../state/session';

export function RemoteChoice(): ReactNode {
  const list = useApi('remote.list', {}).data;
  if (useSession().practice) return null;
  const underWay = list && (list.setups.length > 0 || list.peers.some(({ walletId }) => walletId === null));
  return (
    <Choice
      icon={Users}
      title={t('With remote cosigners')}
      description={
        underWay
          ? t('A set-up is under way. Open it to go on.')
          : t('Take an invitation, or start a wallet with people who each have Quorate.')
      }
      onClick={() => navigate({ screen: 'remote' })}
    />
  );
}
