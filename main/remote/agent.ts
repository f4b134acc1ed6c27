import type { Agent } from 'node:http';
import { SocksProxyAgent } from 'socks-proxy-agent';
import { proxyFor, proxyLogin, readProxy } from './route';

/** For connections to `host`. `socks5h` has the proxy resolve names, so that no DNS query leaves this computer. */
export function socksAgent(proxy: string, host: string, options: { keepAlive?: boolean } = {}): Agent {
  const { userId, password } = proxyLogin(host);
  return new SocksProxyAgent(`socks5h://${userId}:${password}@${readProxy(proxy)}`, options);
}

/** For an HTTP request or a WebSocket. `false` asks for a new agent, since the global one may follow HTTP_PROXY. */
export function agentFor(url: URL, proxySetting: string | undefined): Agent | false {
  const proxy = proxyFor(url.hostname, proxySetting);
  return proxy ? socksAgent(proxy, url.hostname) : false;
}
