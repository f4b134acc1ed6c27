import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cookiePaths, readCookie } from '../../../main/chain/core/cookie';
import { endpointFindings, endpointOf } from '../../../main/chain/core/endpoint';
import { btcAsSats } from '../../../main/chain/core/replies';
import { withOverrides } from '../../../main/services/node/settings';
import { btcText, MAX_SATS } from '../../../shared/amounts';
import { tempFolder } from '../../support/folders';

const login = { user: 'me', password: 'secret' };
const at = (settings, network = 'mainnet') => endpointOf({ ...login, ...settings }, network, {});

describe("a node's address", () => {
  test.each([
    [{}, '127.0.0.1:8332', 'loopback', false],
    [{ host: 'LOCALHOST', port: 1 }, 'localhost:1', 'loopback', false],
    [{ host: '::1' }, '[::1]:8332', 'loopback', false],
    [{ host: ' node.test:99 ' }, 'node.test:99', 'network', false],
    [{ host: '127.0.0.1.node.test' }, '127.0.0.1.node.test:8332', 'network', false],
    [{ host: 'https://node.test:443/' }, 'node.test:443', 'network', true],
    [{ host: 'abc.ONION', proxy: 'socks5://127.0.0.1:9050' }, 'abc.onion:8332', 'onion', false],
  ])('%j is %s', (settings, address, reach, tls) => {
    expect(at(settings)).toMatchObject({ address, reach, tls });
    expect(endpointFindings(at(settings))).toHaveLength(reach === 'network' && !tls ? 1 : 0);
  });

  test.each([
    { host: 'http://me:secret@node.test' },
    { host: 'node.test/wallet/a' },
    { host: 'node.test:70000' },
    { host: 'abc.onion' },
    { proxy: '127.0.0.1' },
    { password: '' },
    { host: 'node.test', user: '' },
  ])('%j is refused without quoting a password', (settings) => {
    const refusal = { code: 'node-settings', message: expect.not.stringContaining('secret') };
    expect(() => at(settings)).toThrow(expect.objectContaining(refusal));
  });

  test('a node on this computer is not reached through the proxy', () => {
    expect(at({ proxy: '127.0.0.1:9050' }).proxy).toBeUndefined();
  });

  test('a variable wins even over a port in the stored host, and a cookie over a stored user', () => {
    const env = { BITCOIN_RPC_PORT: '7', BITCOIN_RPC_COOKIE: '/cookie' };
    const endpoint = endpointOf(withOverrides({ host: 'node.test:99', ...login }, env), 'signet', {});
    expect(endpoint).toMatchObject({ address: 'node.test:7', login: { cookiePath: '/cookie' } });
    expect(() => at(withOverrides({}, { BITCOIN_RPC_PORT: 'x' }))).toThrow(/port must be a number/);
  });
});

describe('the cookie', () => {
  test.each([
    ['linux', 'mainnet', '.bitcoin/.cookie'],
    ['linux', 'testnet', 'snap/bitcoin-core/common/.bitcoin/testnet3/.cookie'],
    ['darwin', 'testnet4', 'Library/Application Support/Bitcoin/testnet4/.cookie'],
    ['win32', 'signet', 'AppData/Roaming/Bitcoin/signet/.cookie'],
    ['win32', 'regtest', 'AppData/Local/Bitcoin/regtest/.cookie'],
  ])('on %s, that of %s is looked for at %s', async (platform, network, path) => {
    const HOME = tempFolder();
    expect(await cookiePaths(network, { HOME }, platform)).toContain(join(HOME, path));
  });

  test("bitcoin.conf moves it, and a chain's own section wins", async () => {
    const HOME = tempFolder();
    mkdirSync(join(HOME, '.bitcoin'));
    const config = [
      '#datadir=/no',
      `datadir = ${HOME}/data # big disk`,
      '[signet]',
      'rpccookiefile=mine',
      '[test]',
      `datadir=${HOME}/t`,
    ];
    writeFileSync(join(HOME, '.bitcoin', 'bitcoin.conf'), config.join('\r\n'));
    const first = async (network) => (await cookiePaths(network, { HOME }, 'linux'))[0];
    expect(await first('mainnet')).toBe(join(HOME, 'data/.cookie'));
    expect(await first('signet')).toBe(join(HOME, 'data/signet/mine'));
    expect(await first('testnet')).toBe(join(HOME, 't/testnet3/.cookie'));
  });

  test('a file that is not a cookie is never taken for one', async () => {
    const folder = tempFolder();
    writeFileSync(join(folder, 'notes'), 'bank:1234');
    writeFileSync(join(folder, 'cookie'), '__cookie__:abc\n');
    expect(await readCookie([folder, join(folder, 'notes'), join(folder, 'missing')])).toBeNull();
    expect(await readCookie([join(folder, 'notes'), join(folder, 'cookie')])).toEqual({
      user: '__cookie__',
      password: 'abc',
    });
  });
});

test('any amount is read to the satoshi, as a float or as the string that the library makes of a long one', () => {
  const exact = (sats) => btcAsSats.parse(Number(btcText(sats))) === sats && btcAsSats.parse(btcText(sats)) === sats;
  const examples = [[29_000_000], [1], [MAX_SATS - 1]];
  fc.assert(fc.property(fc.integer({ min: 0, max: MAX_SATS }), exact), { seed: 1, numRuns: 2000, examples });
});
