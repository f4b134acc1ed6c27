import { EventEmitter } from 'node:events';
import { createRequire } from 'node:module';
import { afterAll, beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { codeOf, startApp } from '../../support/app';
import { transcript } from '../../support/ledger-replay';

// Ledger's real USB transport, over a stand-in for the operating system's HID layer.
const require = createRequire(import.meta.url);
const hid = require('node-hid');
const { usb } = require('usb');

const NANO_S_PLUS = { vendorId: 0x2c97, productId: 0x5000, usagePage: 0xffa0, path: '/dev/hidraw7' };
const RECORDED = ['app-and-version', 'fingerprint', 'xpub-48h-1h-0h-2h-silent'].flatMap(
  (name) => transcript(name).exchanges,
);
const FRAME_DATA_BYTES = 59;

let plugged = [];
let openHandles = 0;
let onCommand;

function openHandle() {
  openHandles++;
  const handle = new EventEmitter();
  handle.close = async () => openHandles--;
  // Each command here fits one frame: a report id, the channel, a tag, a sequence number, a length, the command.
  handle.write = async (report) => {
    const command = report.toString('hex', 8, 8 + report.readUInt16BE(6));
    if (onCommand(command) === 'silence') return;
    const answer = Buffer.from(RECORDED.find((each) => each.command === command).response, 'hex');
    const stream = Buffer.concat([Buffer.of(0, answer.length), answer]);
    for (let at = 0; at * FRAME_DATA_BYTES < stream.length; at++) {
      const header = Buffer.of(...report.subarray(1, 4), 0, at);
      setImmediate(() => handle.emit('data', Buffer.concat([header, stream.subarray(at * FRAME_DATA_BYTES)], 64)));
    }
  };
  return handle;
}

function plug(device) {
  plugged = [...plugged, device];
  usb.emit('attach', { deviceDescriptor: { idVendor: device.vendorId, idProduct: device.productId } });
}

function unplugAll() {
  for (const { vendorId: idVendor, productId: idProduct } of plugged.splice(0)) {
    usb.emit('detach', { deviceDescriptor: { idVendor, idProduct } });
  }
}

let app;
const open = vi.spyOn(hid.HIDAsync, 'open');
beforeAll(async () => {
  vi.spyOn(hid, 'devicesAsync').mockImplementation(async () => plugged);
  app = await startApp();
});
beforeEach(() => {
  unplugAll();
  onCommand = vi.fn();
  open.mockImplementation(async () => openHandle());
});
afterAll(() => app.close());

test('plugging in and unplugging are announced', async () => {
  expect((await app.call('ledger.status', {})).connected).toBe(false);
  const heard = vi.fn();
  const stop = app.subscribe(heard);
  plug(NANO_S_PLUS);
  await vi.waitFor(() => expect(heard).toHaveBeenCalledExactlyOnceWith({ type: 'changed', topic: 'devices' }), 60_000);
  expect(await app.call('ledger.status', {})).toEqual({ connected: true, model: 'Ledger Nano S Plus', problem: null });
  unplugAll();
  await vi.waitFor(() => expect(heard).toHaveBeenCalledTimes(2), 60_000);
  stop();
});

test('the device is left free for other programs after each use', async () => {
  plug(NANO_S_PLUS);
  for (const _ of [1, 2]) {
    expect((await app.call('ledger.key', {})).fingerprint).toBe('f5acc2fd');
    expect(openHandles).toBe(0);
  }
});

test('a device that cannot be opened, two devices and an unknown model are told apart', async () => {
  plug(NANO_S_PLUS);
  open.mockRejectedValue(new Error('cannot open device with path /dev/hidraw7'));
  expect(await codeOf(app.call('ledger.key', {}))).toBe(
    process.platform === 'linux' ? 'ledger-no-permission' : 'ledger-busy',
  );
  plug({ ...NANO_S_PLUS, productId: 0x4000, path: '/dev/hidraw8' });
  expect(await codeOf(app.call('ledger.key', {}))).toBe('ledger-several');
  unplugAll();
  plug({ ...NANO_S_PLUS, productId: 0xee00 });
  expect(await codeOf(app.call('ledger.key', {}))).toBe('ledger-unknown-model');
});

test('M4: two Ledgers of one model are two, and one with two interfaces is one', async () => {
  plug(NANO_S_PLUS);
  plug({ ...NANO_S_PLUS, usagePage: 0xf1d0, path: '/dev/hidraw8' });
  expect((await app.call('ledger.status', {})).connected).toBe(true);
  plug({ ...NANO_S_PLUS, path: '/dev/hidraw9' });
  expect(await codeOf(app.call('ledger.key', {}))).toBe('ledger-several');
});

test('pulling the cable ends the wait, and the device works once plugged in again', async () => {
  plug(NANO_S_PLUS);
  onCommand = (command) => {
    if (!command.startsWith('e100')) return undefined;
    setImmediate(unplugAll);
    return 'silence';
  };
  expect(await codeOf(app.call('ledger.key', {}))).toBe('ledger-unplugged');
  onCommand = vi.fn();
  plug(NANO_S_PLUS);
  expect((await app.call('ledger.key', {})).fingerprint).toBe('f5acc2fd');
});
