import type { SendApduFnType, Transport } from '@ledgerhq/device-management-kit';
import type { QuorateError } from '../../../shared/errors';
import { managementKit } from './kit';
import { problem, statusProblem } from './problems';

export interface Answer {
  /** The status word, in hex. */
  status: string;
  data: Uint8Array;
}

/** Lets one action see, and correct, what passes between the kit and the device. */
export interface Tap {
  command?(apdu: Uint8Array): Uint8Array;
  answer?(answer: Answer): void;
}

/** The wire under the kit. It pairs each answer with its command, and keeps the last, which the kit's errors blur. */
export class Line {
  tap: Tap = {};
  /** Null when the last command got no answer. */
  last: Answer | null = null;
  private idle: Promise<unknown> = Promise.resolve();

  /** Routes every connection that the transport makes through this line. */
  attachTo(transport: Transport): void {
    const connect = transport.connect.bind(transport);
    const { TransportConnectedDevice } = managementKit();
    transport.connect = async (request) =>
      (await connect(request)).map(
        (device) => new TransportConnectedDevice({ ...device, sendApdu: (apdu) => this.send(device.sendApdu, apdu) }),
      );
  }

  /** What went wrong with the action that the kit says has failed. */
  failure(cause: unknown): QuorateError {
    return this.last ? statusProblem(this.last.status, cause) : problem('ledger-unplugged', cause);
  }

  /**
   * The kit gives up on its opening ping after a second, and would take the late answer for the next command's.
   * So its time-outs are not passed on, and no command leaves before the one ahead of it is answered.
   */
  private send(sendApdu: SendApduFnType, apdu: Uint8Array): ReturnType<SendApduFnType> {
    const exchange = async (): ReturnType<SendApduFnType> => {
      this.last = null;
      const result = await sendApdu(this.tap.command?.(apdu) ?? apdu);
      return result.ifRight(({ statusCode, data }) => {
        this.last = { status: Buffer.from(statusCode).toString('hex'), data };
        this.tap.answer?.(this.last);
      });
    };
    const sent = this.idle.then(exchange, exchange);
    this.idle = sent;
    return sent;
  }
}
