import type { Transport, TransportArgs } from '@ledgerhq/device-management-kit';
import { hasCode } from '../../../shared/errors';
import { hid, hidKit, managementKit } from './kit';
import { discoveryProblem } from './problems';
import { speculosTransport } from './speculos';

type ClosableTransport = Transport & { destroy(): void; countDevices?(): Promise<number> };
export type TransportMaker = (args: TransportArgs) => ClosableTransport;

/** The HID usage page of a Ledger's one interface for commands. It may have another, for U2F. */
const COMMAND_PAGE = 0xffa0;

/** The kit lists all Ledgers of one model as one, and would open whichever came last. */
async function countLedgers(): Promise<number> {
  const ledgers = (await hid().devicesAsync()).filter(({ vendorId }) => vendorId === managementKit().LEDGER_VENDOR_ID);
  const forCommands = ledgers.filter((one) => (one.usagePage ? one.usagePage === COMMAND_PAGE : one.interface === 0));
  return new Set(forCommands.map(({ path }) => path)).size;
}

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
  transport.countDevices = countLedgers;
  return transport;
}

export function transportFor(emulator: URL | null): TransportMaker {
  return emulator ? (args) => speculosTransport(emulator, args) : usbTransport;
}
