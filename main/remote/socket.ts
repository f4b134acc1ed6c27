import { once } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls, type TLSSocket } from 'node:tls';
import { QuorateError } from '../../shared/errors';
import { type Deadline, within } from './deadline';
import { connectionFailure, tooLate } from './errors';
import { bareHost, proxyFor, proxyLogin } from './route';

export interface Destination {
  /** As `normalHost` gives it. */
  host: string;
  port: number;
  /** With a `pin`, the certificate's SHA-256 in lower-case hex, only that certificate is taken, whoever signed it. */
  tls?: { pin?: string };
  /** The user's SOCKS5 proxy, as `nodeProxy` gives it. */
  proxy: string | undefined;
}

/** Node checks no identity once it is told to let any certificate through, so this runs before the first write. */
function checkCertificate(socket: TLSSocket, address: string, pin: string | undefined): void {
  const fingerprint = (socket.getPeerCertificate().fingerprint256 ?? '').replaceAll(':', '').toLowerCase();
  if (pin ? fingerprint === pin : socket.authorized) return;
  const details = { fingerprint };
  if (pin) throw new QuorateError('remote-certificate-changed', `${address} has another certificate.`, { details });
  throw new QuorateError('remote-certificate-unknown', `No authority vouches for ${address}.`, { details });
}

function splitProxy(proxy: string): { host: string; port: number } {
  const colon = proxy.lastIndexOf(':');
  return { host: bareHost(proxy.slice(0, colon)), port: Number(proxy.slice(colon + 1)) };
}

/**
 * A stream to another computer; the proxy resolves the name. Fails with `remote-unreachable`, `remote-tls`,
 * `remote-timeout`, `cancelled`, or `remote-certificate-unknown` or `-changed`, whose details hold the fingerprint seen.
 */
export async function openSocket(to: Destination, deadline: Deadline): Promise<Socket> {
  const address = `${to.host}:${to.port}`;
  const proxy = proxyFor(to.host, to.proxy);
  const target = { host: bareHost(to.host), port: to.port };
  const plain = connect({ ...(proxy ? splitProxy(proxy) : target), noDelay: true });
  let socket = plain;
  async function shakeHands(): Promise<void> {
    await once(plain, 'connect');
    if (proxy) {
      const { SocksClient } = await import('socks');
      const by = { ...splitProxy(proxy), ...proxyLogin(to.host), type: 5 } as const;
      await SocksClient.createConnection({
        command: 'connect',
        proxy: by,
        destination: target,
        existing_socket: plain,
      });
    }
    if (!to.tls) return;
    const servername = isIP(target.host) ? undefined : target.host;
    const secure = connectTls({ socket: plain, host: target.host, servername, rejectUnauthorized: false });
    socket = secure.on('error', () => secure.destroy());
    await once(secure, 'secureConnect');
    checkCertificate(secure, address, to.tls.pin);
  }

  // An error that nothing listens for would end the process. Callers learn of one from `close`.
  plain.on('error', () => plain.destroy());
  try {
    await within(shakeHands(), deadline, () => tooLate(address));
    return socket;
  } catch (error) {
    socket.destroy();
    plain.destroy();
    throw connectionFailure(address, proxy, error);
  }
}
