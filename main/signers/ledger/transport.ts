import type { Transport, TransportArgs } from '@ledgerhq/device-management-kit';
import { hasCode } from '../../../shared/errors';
import { hidKit } from './kit';
import { discoveryProblem } from './problems';
import { speculosTransport } from './speculos';

type ClosableTransport = Transport & { destroy(): void };
export type TransportMaker = (args: TransportArgs) => ClosableTransport;

function usbTransport(args: TransportArgs): ClosableTransport {
  const transport = hidKit().nodeHidTransportFactory(args) as ClosableTransport & {
    updateTransportDiscoveredDevices(): Promise<void>;
  };
  const update = transport.updateTransportDiscoveredDevices.bind(transport);
  // The kit calls this at each plugging and awaits nothing, so a Ledger newer than the kit would end the process.
  // Looking for the device meets the same error, and reports it.
  transport.updateTransportDiscoveredDevices = () =>
    update().catch((error) => {
      if (!hasCode(discoveryProblem(error), 'ledger-unknown-model')) throw error;
    });
  return transport;
}

export function transportFor(emulator: URL | null): TransportMaker {
  return emulator ? (args) => speculosTransport(emulator, args) : usbTransport;
}
