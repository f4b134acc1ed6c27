import { z } from 'zod';
import type { NodeStatus } from '../../../shared/api/node';
import { QuorateError, reportOf } from '../../../shared/errors';
import { plainText } from '../../../shared/text';
import { Connection } from '../../chain/core/connection';
import { type Endpoint, endpointFindings } from '../../chain/core/endpoint';
import { isNodeProblem } from '../../chain/errors';

const networkInfo = z.object({ version: z.number(), subversion: z.string() });

const OLDEST_VERSION = 260_000;

function softwareName({ version, subversion }: z.infer<typeof networkInfo>): string {
  const release = `${Math.floor(version / 10_000)}.${Math.floor(version / 100) % 100}`;
  if (subversion.includes('Knots')) return `Bitcoin Knots ${release}`;
  return subversion.startsWith('/Satoshi:') ? `Bitcoin Core ${release}` : plainText(subversion.slice(0, 60));
}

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
    const node = await Connection.open(endpoint, { signal, patient: false });
    const software = await node.call('getnetworkinfo', [], networkInfo);
    status.software = softwareName(software);
    if (software.version < OLDEST_VERSION) {
      throw new QuorateError('node-too-old', `The node is ${status.software}. Quorate needs version 26 or later.`);
    }
    const { height, progress, pruneHeight, catchingUp } = node.info;
    return { ...status, state: catchingUp ? 'catching-up' : 'connected', height, progress, pruneHeight };
  } catch (error) {
    if (!isNodeProblem(error)) throw error;
    return { ...status, state: error.code === 'node-starting' ? 'starting' : 'offline', problem: reportOf(error) };
  }
}
