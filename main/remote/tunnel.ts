import http from 'node:http';
import https from 'node:https';
import type { Socket } from 'node:net';
import { QuorateError } from '../../shared/errors';
import { agentFor } from './agent';
import { type Deadline, within } from './deadline';
import { connectionFailure, tooLate } from './errors';
import { proxyFor } from './route';

/** A connection to `target` that comes from `relay`, by HTTP's CONNECT. The caller closes it. */
export async function openTunnel(
  relay: URL,
  target: URL,
  options: Deadline & { proxy: string | undefined },
): Promise<Socket> {
  const path = `${target.hostname}:${target.port || (target.protocol === 'https:' ? 443 : 80)}`;
  const request = (relay.protocol === 'https:' ? https : http).request(relay, {
    method: 'CONNECT',
    path,
    headers: { host: path },
    agent: agentFor(relay, options.proxy),
    rejectUnauthorized: true,
  });
  const opened = new Promise<Socket>((resolve, reject) => {
    request.on('error', reject).on('connect', ({ statusCode }, socket) => {
      socket.on('error', () => socket.destroy());
      if (statusCode === 200) return resolve(socket);
      socket.destroy();
      reject(new QuorateError('remote-unreachable', `${relay.host} would not connect to ${target.host}.`));
    });
    request.end();
  });
  try {
    return await within(opened, options, () => tooLate(relay.host));
  } catch (error) {
    request.destroy();
    throw connectionFailure(relay.host, proxyFor(relay.hostname, options.proxy), error);
  }
}
