import type { NodeStatus } from '../../../shared/api/node';
import { hasCode } from '../../../shared/errors';
import { openSocket } from '../../remote/socket';
import { GREETING_MS } from './client';
import type { Server } from './server';

type Untrusted = NodeStatus['certificates'];

/** So that a spare's certificate is settled when the spare is added, and not on the day that it is needed. */
export async function untrustedCertificates(servers: readonly Server[], signal: AbortSignal): Promise<Untrusted> {
  async function look(server: Server, position: number): Promise<Untrusted> {
    try {
      if (server.tls) (await openSocket(server, { timeoutMs: GREETING_MS[server.reach], signal })).destroy();
      return [];
    } catch (error) {
      if (hasCode(error, 'remote-unreachable', 'remote-timeout', 'remote-tls')) return [];
      if (!hasCode(error, 'remote-certificate-unknown', 'remote-certificate-changed')) throw error;
      const changed = error.code === 'remote-certificate-changed';
      return [{ position, url: server.url, fingerprint: String(error.details?.fingerprint), changed }];
    }
  }
  return (await Promise.all(servers.map(look))).flat();
}
