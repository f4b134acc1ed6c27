// Replays what each maker's own firmware answered. docs/devices.md says how the exchanges were made.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scriptToAddress } from '../../../main/bitcoin/address';
import { paymentShapeOf, policyShapeOf } from '../../../main/bitcoin/devices/fit';
import { signsRewritten } from '../../../main/bitcoin/proof/rewritten';
import { Gathering } from '../../../main/bitcoin/review/gathering';
import { parseReturned, takeReturned } from '../../../main/bitcoin/review/returned';
import { DEVICES, deviceById, deviceRefusal, paymentRefusal, proofRefusal } from '../../../shared/devices';
import { enrolmentFor, firmwareCase, POLICIES, requestFor } from '../../support/firmware-cases';
import { root } from '../../support/folders';

const folder = join(root, 'test/fixtures/firmware');
const recordings = readdirSync(folder).map((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')));
const digest = (sent) => createHash('sha256').update(JSON.stringify(sent)).digest('hex');
const FEES = { payment: 2000, health: 0, proof: 0, data: 2000, payjoin: 2000, 'high fee': 500_000 };
const OWN_OUTPUTS = { payment: [1], health: [0], data: [1] };
const STALE = 'Quorate now sends other bytes than this firmware was tried with';

test('every air-gapped device but Keystone has a recording', () => {
  const airGapped = DEVICES.filter(({ id, connection }) => connection === 'airgap' && id !== 'other');
  const unrecorded = airGapped.filter(({ id }) => !recordings.some(({ device }) => device === id));
  expect(unrecorded.map(({ id }) => id)).toEqual(['keystone']);
});

describe.each(recordings)('$device $firmware', ({ device: id, firmware, policies }) => {
  const device = deviceById(id);

  test('is the firmware that the table speaks of', () => expect(device.firmware).toBe(firmware));

  test.each(Object.keys(POLICIES))('does with %s what the table says', async (policy) => {
    const { wallet, keyIndex, signables, challenge } = await firmwareCase(policy);
    const recorded = policies[policy];
    if (deviceRefusal(device, policyShapeOf(wallet))) {
      expect(() => enrolmentFor(device, wallet)).toThrow(expect.objectContaining({ code: 'unsupported-device' }));
      // The table is more careful than this recording of a Passport.
      if (recorded && id !== 'passport') expect(recorded.error ?? recorded.requests.payment.error).toBeTruthy();
      return;
    }
    expect(digest(enrolmentFor(device, wallet)), STALE).toBe(recorded.sent);
    expect(recorded.address).toBe(scriptToAddress(wallet.scriptAt({ branch: 'receive', index: 0 }), 'testnet'));
    expect(recorded.requests).toHaveProperty('health.reply');

    for (const [kind, { sent, error, reply, feeSats, ownOutputs }] of Object.entries(recorded.requests)) {
      const signable = signables[kind];
      expect(digest(requestFor(device, signable)), STALE).toBe(sent);
      const payment = paymentShapeOf(signable.psbt.tx, signable.own.includes(null), FEES[kind]);
      const refusal = kind === 'proof' ? proofRefusal(device) : paymentRefusal(device, payment);
      const returned = reply && parseReturned(Buffer.from(reply, 'base64'));
      if (refusal) {
        expect(error ?? (await signsRewritten(wallet, challenge('ownership'), returned)), kind).toBeTruthy();
        continue;
      }
      expect(error, kind).toBeUndefined();
      const { addedBy } = await takeReturned(new Gathering(signable.sighasher, signable.own), returned, wallet, []);
      expect([...addedBy], kind).toEqual([keyIndex]);
      // From the shortened PSBT, the device still worked out the fee and knew its change.
      expect(feeSats, kind).toBe(FEES[kind]);
      if (kind in OWN_OUTPUTS) expect(ownOutputs, kind).toEqual(OWN_OUTPUTS[kind]);
    }
  });
});
