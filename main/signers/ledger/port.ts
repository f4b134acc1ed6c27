import type { DeviceManagementKit, DiscoveredDevice } from '@ledgerhq/device-management-kit';
import type { Call } from '../../../shared/api/events';
import { QuorateError, throwIfCancelled } from '../../../shared/errors';
import type { Network } from '../../../shared/networks';
import { BitcoinApp } from './bitcoin-app';
import { managementKit, rxjs } from './kit';
import { Line } from './line';
import { discoveryProblem, openingProblem, problem } from './problems';
import type { TransportMaker } from './transport';

/** The computer's one way to a Ledger. The device is opened for each piece of work, and left free in between. */
export class LedgerPort {
  private readonly kit: DeviceManagementKit;
  private readonly line = new Line();
  private readonly cleanUps: (() => void)[] = [];
  /** Settles when the device has answered all that it was asked, whether or not anyone still waits for the answer. */
  private idle: Promise<unknown> = Promise.resolve();
  private unfinished = 0;
  private closed = false;
  private countDevices: (() => Promise<number>) | undefined;

  constructor(makeTransport: TransportMaker) {
    try {
      this.kit = new (managementKit().DeviceManagementKitBuilder)()
        .addTransport((args) => {
          const transport = makeTransport(args);
          this.line.attachTo(transport);
          this.countDevices = transport.countDevices;
          // Closing the kit leaves the transport's USB listeners, which keep the process alive.
          this.cleanUps.push(() => transport.destroy());
          return transport;
        })
        .build();
    } catch (error) {
      throw discoveryProblem(error);
    }
  }

  /** Sends nothing to the device, so it is safe while the device waits for its user. */
  async find(): Promise<DiscoveredDevice> {
    const { firstValueFrom, toArray } = rxjs();
    const found = await firstValueFrom(this.kit.startDiscovering({}).pipe(toArray())).catch((error) => {
      throw discoveryProblem(error);
    });
    const [device] = found;
    if (!device) throw problem('ledger-not-found');
    const count = (await this.countDevices?.()) ?? 1;
    if (count > 1 || found.some(({ id }) => id !== device.id)) throw problem('ledger-several');
    return device;
  }

  /** Calls back whenever a Ledger is plugged in or unplugged. */
  watch(onChange: () => void): void {
    const { distinctUntilChanged, map, skip } = rxjs();
    const subscription = this.kit
      .listenToAvailableDevices({})
      .pipe(
        map((devices) => devices.map(({ id }) => id).join()),
        distinctUntilChanged(),
        skip(1),
      )
      .subscribe(onChange);
    this.cleanUps.push(() => subscription.unsubscribe());
  }

  /**
   * A Ledger cannot be interrupted: once asked, it goes on asking its user, and its answer would be taken for the
   * next command's. So cancelling frees only the caller. The exchange runs to its end, its result is dropped, and
   * later work waits for that.
   */
  async use<T>(network: Network, caller: Call, work: (app: BitcoinApp) => Promise<T>): Promise<T> {
    const { signal } = caller;
    throwIfCancelled(signal);
    if (this.unfinished++ > 0) {
      caller.progress({
        step: 'finish-on-device',
        message: 'Your Ledger is still asking about an earlier request. Reject that on the device to go on.',
      });
    }
    const start = (): Promise<T> => this.session(network, caller, work).finally(() => this.unfinished--);
    const result = this.idle.then(start, start);
    this.idle = result;
    return new Promise((resolve, reject) => {
      const giveUp = (): void =>
        reject(new QuorateError('cancelled', 'Cancelled. If your Ledger still shows the request, reject it there.'));
      signal.addEventListener('abort', giveUp, { once: true });
      result.then(resolve, reject).finally(() => signal.removeEventListener('abort', giveUp));
    });
  }

  close(): void {
    this.closed = true;
    this.kit.close();
    for (const cleanUp of this.cleanUps.splice(0)) cleanUp();
  }

  private async session<T>(network: Network, caller: Call, work: (app: BitcoinApp) => Promise<T>): Promise<T> {
    throwIfCancelled(caller.signal);
    if (this.closed) throw problem('ledger-unplugged');
    const device = await this.find();
    const sessionId = await this.kit
      .connect({ device, sessionRefresherOptions: { isRefresherDisabled: true } })
      .catch((error) => {
        throw openingProblem(error);
      });
    try {
      return await work(await BitcoinApp.open({ kit: this.kit, sessionId, line: this.line }, network, caller));
    } finally {
      // An unplugged device has ended its own session.
      const isOpen = this.kit.listConnectedDevices().some((open) => open.sessionId === sessionId);
      if (isOpen) await this.kit.disconnect({ sessionId });
    }
  }
}
