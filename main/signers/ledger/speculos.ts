import { Agent, request } from 'node:http';
import type { Transport, TransportArgs } from '@ledgerhq/device-management-kit';
import { QuorateError } from '../../../shared/errors';
import type { Network } from '../../../shared/networks';
import { managementKit, purify, rxjs } from './kit';

/** A real APDU is at most 260 bytes. */
const MAX_REPLY_CHARACTERS = 4096;

/** An emulator's seed sits in a file on some computer, so it must never stand in for a key that guards real money. */
export function emulatorUrl(setting: string | undefined, network: Network): URL | null {
  if (!setting) return null;
  if (network === 'mainnet') {
    throw new QuorateError(
      'emulator-on-mainnet',
      'QUORATE_SPECULOS_URL names a Ledger emulator, which is for test networks only. Unset it to use mainnet.',
    );
  }
  if (!/^http:\/\/[\w.-]+(:\d{1,5})?\/?$/.test(setting) || Number(/:(\d+)/.exec(setting)?.[1] ?? 0) > 65_535) {
    throw new QuorateError('bad-emulator-url', 'QUORATE_SPECULOS_URL must look like http://127.0.0.1:5000.');
  }
  return new URL(setting);
}

/** With no body, a GET. There is no time-out, because the answer may wait for a person. */
function send(url: URL, agent: Agent, body?: string): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { agent, method: body ? 'POST' : 'GET', headers: { 'content-type': 'application/json' } };
    const outgoing = request(url, options, (reply) => {
      let text = '';
      reply.setEncoding('utf8').on('data', (chunk: string) => {
        text += chunk;
        if (text.length > MAX_REPLY_CHARACTERS) outgoing.destroy(new Error('The reply is too long'));
      });
      reply.on('end', () => resolve(text)).on('error', reject);
    });
    outgoing.on('error', reject).end(body);
  });
}

/** Carries the kit's commands to the HTTP interface of Speculos, Ledger's emulator. */
export function speculosTransport(base: URL, args: TransportArgs): Transport & { destroy(): void } {
  const kit = managementKit();
  const { Left, Right } = purify();
  const { from, mergeMap, NEVER } = rxjs();
  const agent = new Agent();
  const transport = 'SPECULOS';
  const deviceModel = args.deviceModelDataSource.getDeviceModel({ id: kit.DeviceModelId.NANO_SP });
  const device = { id: 'speculos', deviceModel, transport, name: 'Ledger emulator' };
  const isRunning = (): Promise<boolean> =>
    send(new URL('/events?currentscreenonly=true', base), agent).then(
      () => true,
      () => false,
    );

  async function exchange(apdu: Uint8Array): Promise<InstanceType<typeof kit.ApduResponse>> {
    const reply = await send(new URL('/apdu', base), agent, `{"data":"${Buffer.from(apdu).toString('hex')}"}`);
    const bytes = Uint8Array.from(Buffer.from(String(JSON.parse(reply).data), 'hex'));
    return new kit.ApduResponse({ data: bytes.slice(0, -2), statusCode: bytes.slice(-2) });
  }

  return {
    getIdentifier: () => transport,
    isSupported: () => true,
    startDiscovering: () => from(isRunning()).pipe(mergeMap((running) => (running ? [device] : []))),
    stopDiscovering: () => undefined,
    listenToAvailableDevices: () => NEVER,
    connect: async () =>
      Right(
        new kit.TransportConnectedDevice({
          ...device,
          type: 'USB',
          sendApdu: (apdu) =>
            exchange(apdu).then(Right, (error) => Left(new kit.DeviceDisconnectedWhileSendingError(error))),
        }),
      ),
    disconnect: async () => Right(undefined),
    destroy: () => agent.destroy(),
  };
}
