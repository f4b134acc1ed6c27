import type { NodeStatus } from '../../../shared/api/node';
import type { Tone } from '../../components';
import { t } from '../../language';
import { type Query, useApi } from '../../state/api';
import { formatNumber } from '../../state/numbers';

export function useNodeStatus(): Query<NodeStatus> {
  return useApi('node.status', {}, { refetchMs: 10_000 });
}

export function describeNode(status: NodeStatus | undefined): {
  title: string;
  detail: string;
  tone: Tone | 'neutral';
} {
  const what = status?.source === 'electrum' ? t('Server') : t('Node');
  switch (status?.state) {
    case undefined:
      return { title: t('Looking for your node'), detail: t('One moment'), tone: 'neutral' };
    case 'connected':
      return {
        title: t('{what} connected', { what }),
        detail: t('Block {height}', { height: formatNumber(status.height ?? 0) }),
        tone: 'success',
      };
    case 'catching-up':
      return {
        title: t('{what} catching up', { what }),
        detail:
          status.progress === null
            ? t('Its last block is old')
            : t('{progress}% done', { progress: Math.floor(status.progress * 100) }),
        tone: 'warn',
      };
    case 'starting':
      return { title: t('{what} starting', { what }), detail: t('It will answer shortly'), tone: 'warn' };
    case 'offline':
      return { title: t('{what} not connected', { what }), detail: t('Working offline'), tone: 'danger' };
  }
}
