import type { NodeStatus } from '../../../shared/api/node';
import { reportOf } from '../../../shared/errors';
import { isNodeProblem } from '../../chain/errors';
import type { ChainSource } from '../../chain/source';
import type { SourceChoice } from './choice';

const UNKNOWN: NodeStatus = {
  state: 'offline',
  source: 'core',
  address: '',
  height: null,
  progress: null,
  software: null,
  pruneHeight: null,
  problem: null,
  certificates: [],
  findings: [],
};

/** Asks once, and briefly. Whatever is wrong with the source or its settings is part of the answer. */
export async function nodeStatus(
  choose: () => Promise<SourceChoice>,
  { signal, occasion }: { signal: AbortSignal; occasion: 'poll' | 'test' | 'save' },
): Promise<NodeStatus> {
  let status = UNKNOWN;
  async function describe(source: ChainSource): Promise<NodeStatus> {
    const facts = await source.describe();
    const state = source.catchingUp ? 'catching-up' : 'connected';
    return { ...status, ...facts, state, height: source.tip.height, findings: [...status.findings, ...facts.findings] };
  }
  try {
    const { kind, address, findings, open, tryOut, untrusted } = await choose();
    const certificates = occasion !== 'poll' && untrusted ? await untrusted(signal) : [];
    status = { ...status, source: kind, address, findings, certificates };
    const options = { signal, patient: false };
    return await (occasion === 'test' && tryOut ? tryOut(options, describe) : open(options).then(describe));
  } catch (error) {
    if (!isNodeProblem(error)) throw error;
    const software = typeof error.details?.software === 'string' ? error.details.software : null;
    return {
      ...status,
      software,
      state: error.code === 'node-starting' ? 'starting' : 'offline',
      problem: reportOf(error),
    };
  }
}
