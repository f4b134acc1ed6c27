import type { NodeStatus } from '../../../shared/api/node';
import type { Tone } from '../../components';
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
  const what = status?.source === 'electrum' ? 'Server' : 'Node';
  switch (status?.state) {
    case undefined:
      return { title: 'Looking for your node', detail: 'One moment', tone: 'neutral' };
    case 'connected':
      return { title: `${what} connected`, detail: `Block ${formatNumber(status.height ?? 0)}`, tone: 'success' };
    case 'catching-up':
      return {
        title: `${what} catching up`,
        detail: status.progress === null ? 'Its last block is old' : `${Math.floor(status.progress * 100)}% done`,
        tone: 'warn',
      };
    case 'starting':
      return { title: `${what} starting`, detail: 'It will answer shortly', tone: 'warn' };
    case 'offline':
      return { title: `${what} not connected`, detail: 'Working offline', tone: 'danger' };
  }
}
