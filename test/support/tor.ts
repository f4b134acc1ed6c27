import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { vi } from 'vitest';
import { freePort } from '../../main/chain/bitcoind/process';
import { onPath } from '../../scripts/programs.mjs';
import { tempFolder } from './folders';

export const noTor = !onPath('tor');

/**
 * The real Tor, which reports each stream that it is asked for and then refuses it. `DisableNetwork` would close its SOCKS
 * port too, so instead its only way out is a bridge on loopback that never answers.
 */
export async function startTor() {
  const bridge = createServer((socket) => socket.on('error', () => socket.destroy()).resume());
  await once(bridge.listen(0, '127.0.0.1'), 'listening');
  const [folder, port, controlPort] = [tempFolder(), await freePort(), await freePort()];
  const settings = {
    DataDirectory: folder,
    SocksPort: `127.0.0.1:${port}`,
    ControlPort: `127.0.0.1:${controlPort}`,
    CookieAuthentication: 1,
    UseBridges: 1,
    Bridge: `127.0.0.1:${bridge.address().port}`,
    Socks5Proxy: `127.0.0.1:${bridge.address().port}`,
    // Refuses a client that has looked the name up by itself.
    SafeSocks: 1,
    __LeaveStreamsUnattached: 1,
    __OwningControllerProcess: process.pid,
  };
  const [file, empty] = [join(folder, 'torrc'), join(folder, 'defaults')];
  writeFileSync(
    file,
    Object.entries(settings)
      .map((pair) => `${pair.join(' ')}\n`)
      .join(''),
  );
  writeFileSync(empty, '');
  const child = spawn('tor', ['-f', file, '--defaults-torrc', empty], { stdio: ['ignore', 'pipe', 'inherit'] });
  let said = '';
  child.stdout.on('data', (text) => {
    said += text;
  });
  await vi.waitUntil(() => said.includes('Bootstrapped 0%'), { timeout: 60_000 });

  const control = connect(controlPort, '127.0.0.1');
  const asked = [];
  let answers = 0;
  createInterface(control).on('line', (line) => {
    if (line === '250 OK') answers++;
    const [, id, target] = /^650 STREAM (\d+) NEW 0 (\S+) .*PURPOSE=USER/.exec(line) ?? [];
    if (!id) return;
    asked.push({ target, login: /SOCKS_USERNAME="(\w+)"/.exec(line)?.[1] });
    control.write(`CLOSESTREAM ${id} 2\r\n`);
  });
  control.write(`AUTHENTICATE ${readFileSync(join(folder, 'control_auth_cookie'), 'hex')}\r\nSETEVENTS STREAM\r\n`);
  await vi.waitUntil(() => answers === 2, { timeout: 60_000 });
  return {
    port,
    asked,
    async close() {
      control.destroy();
      child.kill('SIGKILL');
      await once(child, 'exit');
      bridge.close();
    },
  };
}
