import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, it, onTestFinished } from 'vitest';
import { freePort } from '../../../main/chain/bitcoind/process';
import { tempFolder } from '../../support/folders';
import { noElectron } from '../../support/window';
import { sitDown } from '../window/person';
import { createStore } from '../window/steps';

it.skipIf(noElectron)("Electron makes no request by itself, by Chromium's own log, and could make none", async () => {
  let visits = 0;
  const outside = createServer((_, response) => response.end(String(++visits)));
  await once(outside.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => outside.close());
  const url = `http://127.0.0.1:${outside.address().port}/`;
  const path = join(tempFolder(), 'net-log.json');
  const env = { BITCOIN_NETWORK: 'regtest', BITCOIN_RPC_PORT: String(await freePort()), BITCOIN_RPC_COOKIE: 'absent' };
  const you = await sitDown('electron', { env, quiet: false, args: [`--log-net-log=${path}`] });
  let attempt;
  try {
    await createStore(you);
    await you.go('Import');
    await you.type('Or paste it here', 'Speling mistaeks, which a checker would fetch a dictionary for');
    await delay(5_000);
    // A session with none of the page's guards, as Chromium's own services have.
    attempt = await you.electron.evaluate(
      ({ session }, to) => session.fromPartition('bare').fetch(to).then(String, String),
      url,
    );
  } finally {
    await you.close();
  }
  expect([attempt, visits]).toEqual([expect.stringContaining('ERR_NAME_NOT_RESOLVED'), 0]);

  const log = readFileSync(path, 'utf8');
  const lines = log.split('\n');
  const { logEventTypes } = JSON.parse(`${lines[0].replace(/,$/, '')}}`).constants;
  const names = Object.fromEntries(Object.entries(logEventTypes).map(([name, type]) => [type, name]));
  const events = lines
    .filter((line) => /^\{"(params|phase)"/.test(line))
    .map((line) => JSON.parse(line.replace(/(\]\}?)?,?$/, '')));
  expect([...new Set(events.flatMap(({ params }) => params?.url ?? []))]).toEqual([url]);
  const onTheWire = /^(TCP_CONNECT|UDP_BYTES_SENT|DNS_TRANSACTION|HOST_RESOLVER_(SYSTEM|DNS)_TASK)/;
  expect(events.map(({ type }) => names[type]).filter((name) => onTheWire.test(name))).toEqual([]);
});
