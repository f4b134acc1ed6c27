import type { Agent } from 'node:http';
import { SocksProxyAgent } from 'socks-proxy-agent';
import { readProxy } from './endpoint';

/** `socks5h` has the proxy resolve names, so that no DNS query leaves this computer. */
export function socksAgent(proxy: string, options: { keepAlive?: boolean } = {}): Agent {
  return new SocksProxyAgent(`socks5h://${readProxy(proxy)}`, options);
}
