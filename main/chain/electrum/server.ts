import type { ElectrumServerSetting } from '../../../shared/api/node';
import { QuorateError } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import { isPort, normalHost, proxyFor, type Reach, reachOf } from '../../remote/route';
import type { Destination } from '../../remote/socket';

export interface Server extends Destination {
  /** `tcp://host:port` or `ssl://host:port` */
  url: string;
  reach: Reach;
}

function badSetting(message: string): QuorateError {
  return new QuorateError('node-settings', message);
}

/** Takes the forms that OpenSSL and browsers print. */
function readFingerprint(text: string): string {
  const hex = text.replace(/^.*=|[\s:]/g, '').toLowerCase();
  if (/^[0-9a-f]{64}$/.test(hex)) return hex;
  throw badSetting("A certificate's fingerprint is its SHA-256: 64 hex digits, with or without colons.");
}

/** Also takes Electrum's own spelling, `host:port:s` or `:t`. */
export function readServerUrl(text: string): Pick<Server, 'url' | 'host' | 'port'> & { secure: boolean } {
  const match = /^(?:(tcp|ssl|tls):\/\/)?(\[[0-9a-f:.]+\]|[\w.-]+):(\d{1,5})(?::([st]))?\/?$/.exec(
    text.trim().toLowerCase(),
  );
  const [host, port, scheme, letter] = [normalHost(match?.[2]), Number(match?.[3]), match?.[1], match?.[4]];
  // Whether to encrypt is never guessed.
  if (!host || !isPort(port) || Boolean(scheme) === Boolean(letter)) {
    throw badSetting(
      "An Electrum server's address is ssl://HOST:PORT (usually port 50002), or tcp://HOST:PORT (usually 50001) if it does not encrypt.",
    );
  }
  const secure = scheme !== 'tcp' && letter !== 't';
  return { url: `${secure ? 'ssl' : 'tcp'}://${host}:${port}`, host, port, secure };
}

export function serverOf(setting: ElectrumServerSetting, proxy: string | undefined): Server {
  const { url, host, port, secure } = readServerUrl(setting.url);
  const pin = setting.fingerprint?.trim() ? readFingerprint(setting.fingerprint) : undefined;
  if (pin && !secure) throw badSetting(`${url} does not encrypt, so it has no certificate to check. Use ssl://.`);
  return { url, host, port, reach: reachOf(host), tls: secure ? { pin } : undefined, proxy: proxyFor(host, proxy) };
}

export function serverFindings({ url, reach, tls }: Server): Finding[] {
  if (reach !== 'network' || tls) return [];
  const message =
    `Your wallets' addresses cross the network to ${url} unencrypted, and anything on the way can answer in its place. ` +
    'Use ssl:// or a .onion address, unless you trust that network.';
  return [{ code: 'cleartext-server', severity: 'warn', message }];
}
