import { Users } from 'lucide-react';
import type { ReactElement } from 'react';
import { Choice } from '../../components';
import { useApi } from '../../state/api';
import { navigate } from '../../state/navigation';

export function RemoteChoice(): ReactElement {
  const list = useApi('remote.list', {}).data;
  const underWay = list && (list.setups.length > 0 || list.peers.some(({ walletId }) => walletId === null));
  return (
    <Choice
      icon={Users}
      title="With remote cosigners"
      description={
        underWay
          ? 'A set-up is under way. Open it to go on.'
          : 'Take an invitation, or start a wallet with people who each have Quorate.'
      }
      onClick={() => navigate({ screen: 'remote' })}
    />
  );
}
