// Replays what HWI 3.2.0 answered, with Ledger's Bitcoin app 2.4.6 behind it in an emulator.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startApp } from '../../support/app';
import { root } from '../../support/folders';
import { HWI_POLICIES, hwiTour } from '../../support/hwi-tour';
import { scripted } from '../../support/scripted-signer';

const recorded = JSON.parse(readFileSync(join(root, 'test/fixtures/signers/hwi-ledger.json'), 'utf8'));
const SIGNED = { address: 'no error', payment: ['f5acc2fd'], proof: ['f5acc2fd'] };
const REFUSED = { address: 'signer-unsupported', payment: 'unsupported-device', proof: 'unsupported-device' };

let app;
beforeAll(async () => {
  app = await startApp();
});
afterAll(() => app.close());

test.each(Object.keys(HWI_POLICIES))('HWI and a Ledger do with a %s wallet what the table says', async (policy) => {
  const exchanges = recorded[policy];
  const replies = exchanges.map(({ args, stdin, reply }) => [`${args.join(' ')} ${stdin}`.trim(), reply]);
  const { command, calls } = scripted(Object.fromEntries(replies));
  expect(await hwiTour(app, command, policy)).toEqual(policy === 'delayed' ? REFUSED : SIGNED);
  expect(calls()).toMatchObject(exchanges.map(({ args, stdin }) => ({ args, stdin })));
});
