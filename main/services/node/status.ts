import type { NodeStatus } from '../../../shared/api/node';
import { reportOf } from '../../../shared/errors';
import { Connection } from '../../chain/core/connection';
import { type Endpoint, endpointFindings } from '../../chain/core/endpoint';
import { coreSource } from '../../chain/core/source';
import { isNodeProblem } from '../../chain/errors';

/** Asks once, and briefly. Whatever is wrong with the node or its settings is part of the answer. */
export async function nodeStatus(findEndpoint: () => Promise<Endpoint>, signal?: AbortSignal): Promise<NodeStatus> {
  const status: NodeStatus = {
    state: 'offline',
    address: '',
    height: null,
    progress: null,
    software: null,
    pruneHeight: null,
    problem: null,
    findings: [],
  };
  try {
    const endpoint = await findEndpoint();
    status.address = endpoint.address;
    status.findings = endpointFindings(endpoint);
    const source = coreSource(await Connection.open(endpoint, { signal, patient: false }));
    const facts = await source.describe();
    const state = source.catchingUp ? 'catching-up' : 'connected';
    return { ...status, ...facts, state, height: source.tip.height, findings: [...status.findings, ...facts.findings] };
  } catch (error) {
    if (!isNodeProblem(error)) throw error;
    if (typeof error.details?.software === 'string') status.software = error.details.software;
    return { ...status, state: error.code === 'node-starting' ? 'starting' : 'offline', problem: reportOf(error) };
  }
}
