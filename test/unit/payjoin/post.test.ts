import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import https from 'node:https';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { postOriginal } from '../../../main/services/payjoin/post';
import { tempFolder } from '../../support/folders';

const terms = { contribution: { outputIndex: 1, maxSats: 210 }, minSatPerKvb: 1800, substitution: false };
const line = { waitSeconds: 60, signal: new AbortController().signal };

describe('posting the original', () => {
  it('hands the host name to the proxy unresolved, and states its own terms over any in the endpoint', async () => {
    const heard = [];
    // A SOCKS5 proxy that connects nowhere, and plays the receiver itself.
    const replies = [
      Buffer.of(5, 0),
      Buffer.of(5, 0, 0, 1, 0, 0, 0, 0, 0, 0),
      'HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok',
    ];
    const proxy = createServer((socket) =>
      socket.on('data', (data) => socket.write(replies[heard.push(data.toString('latin1')) - 1] ?? '')),
    );
    await new Promise((resolve) => proxy.listen(0, '127.0.0.1', resolve));
    const endpoint = new URL(`http://localhost:${proxy.address().port}/pj?order=a%20b&minfeerate=0`);
    const reply = await postOriginal(endpoint, terms, 'cHNidP8=', {
      ...line,
      proxy: `127.0.0.1:${proxy.address().port}`,
    });
    proxy.close();

    expect(reply).toBe('ok');
    expect(heard[1]).toContain('localhost');
    expect(heard[2].split('\r\n')[0]).toBe(
      'POST /pj?order=a%20b&v=1&additionalfeeoutputindex=1&maxadditionalfeecontribution=210&minfeerate=1.8&disableoutputsubstitution=true HTTP/1.1',
    );
    expect(heard[2]).toMatch(/Content-Type: text\/plain\r\nContent-Length: 8\r\n/);
  });

  it.skipIf(spawnSync('openssl', ['version']).status !== 0)(
    'tells a server with an untrusted certificate nothing',
    async () => {
      const [key, cert] = ['key.pem', 'cert.pem'].map((name) => join(tempFolder(), name));
      const make =
        'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=shop -addext subjectAltName=IP:127.0.0.1';
      expect(spawnSync('openssl', [...make.split(' '), '-keyout', key, '-out', cert]).status).toBe(0);
      const answer = vi.fn((_request, response) => response.end('ok'));
      const server = https.createServer({ key: readFileSync(key), cert: readFileSync(cert) }, answer);
      await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));

      const posting = postOriginal(new URL(`https://127.0.0.1:${server.address().port}/`), terms, 'cHNidP8=', line);
      await expect(posting).rejects.toMatchObject({
        code: 'payjoin-unreachable',
        cause: { code: 'DEPTH_ZERO_SELF_SIGNED_CERT' },
      });
      server.close();
      expect(answer).not.toHaveBeenCalled();
    },
  );
});
