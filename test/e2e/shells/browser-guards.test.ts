import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { codeOf, PASSWORD } from '../../support/app';
import { startServed } from '../../support/served';

let served;
beforeAll(async () => {
  served = await startServed({ BITCOIN_NETWORK: 'regtest', BITCOIN_RPC_COOKIE: 'absent' });
});
afterAll(async () => expect((await served.stop()).status).toBe(0));

const body = JSON.stringify({ callId: '1', method: 'session.state', input: {} });
const authorised = (more = {}) => ({ authorization: `Bearer ${served.token}`, ...more });
const statusOf = async (path, options) => (await served.send(path, options)).status;

describe('the browser shell', () => {
  it('serves its page on loopback to the holder of the token, under a deny-by-default policy', async () => {
    expect(served.url.hostname).toBe('127.0.0.1');
    const page = await served.send(`/?token=${served.token}`);
    expect(page.status).toBe(200);
    expect(page.headers['content-security-policy']).toMatch(/^default-src 'none'/);
    expect(await statusOf('/api/call', { body, headers: authorised({ origin: served.url.origin }) })).toBe(200);
  });

  it('refuses a missing or wrong token', async () => {
    const wrong = 'A'.repeat(served.token.length);
    expect(await statusOf('/')).toBe(401);
    expect(await statusOf(`/?token=${wrong}`)).toBe(401);
    expect(await statusOf('/api/events')).toBe(401);
    expect(await statusOf('/api/call', { body })).toBe(401);
    expect(await statusOf('/api/call', { body, headers: { authorization: `Bearer ${wrong}` } })).toBe(401);
  });

  it.each([
    ['origin', 'https://example.org'],
    ['origin', 'http://127.0.0.1:1'],
    ['origin', 'null'],
    ['host', 'example.org'],
  ])('refuses a foreign %s (%s), even with the token', async (name, value) => {
    expect(await statusOf('/api/call', { body, headers: authorised({ [name]: value }) })).toBe(403);
    expect(await statusOf(`/?token=${served.token}`, { headers: { [name]: value } })).toBe(403);
  });

  it('serves no file but its own', async () => {
    expect(await statusOf('/assets/..%2f..%2fmain%2fquorate.js')).toBe(404);
    expect(await statusOf(`/assets/../../main/quorate.js?token=${served.token}`)).toBe(404);
  });

  it('refuses a malformed body, and an oversized one before reading it', async () => {
    expect(await statusOf('/api/call', { body: '{', headers: authorised() })).toBe(400);
    expect(await statusOf('/api/call', { body, headers: authorised({ 'content-length': '999000000' }) })).toBe(413);
  });

  it('does not let the page choose a program to run', async () => {
    await served.call('session.create', { password: PASSWORD });
    expect(await codeOf(served.call('external.choose', { command: 'hwi' }))).toBe('confirmation-needed');
    expect(await served.call('external.command')).toEqual({ command: null });
  });
});
