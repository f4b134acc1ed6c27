import { type ZodType, z } from 'zod';
import type { ExternalDevice } from '../../../shared/api/devices';
import type { DeviceId } from '../../../shared/devices';
import type { Environment } from '../../../shared/environment';
import { hasCode, QuorateError } from '../../../shared/errors';
import { NETWORK_FACTS, type Network } from '../../../shared/networks';
import { quoted, runCommand } from './command';

/** Long enough to enter a PIN, which a Jade or a BitBox02 asks for even to be listed. */
const LISTING_MS = 2 * 60_000;
/** Long enough to compare a large payment on a small screen. */
const APPROVAL_MS = 15 * 60_000;

/** HWI's error codes (hwilib/errors.py) that call for words of our own. */
const HWI_USAGE = -2;
const HWI_REJECTED = -14;

/** `"error": null` is no error. Some commands give an object in place of a text. */
const complaint = z.union([z.string(), z.object({ message: z.string() }).transform(({ message }) => message)]);
const refusal = z.object({ error: complaint, code: z.unknown().optional() });
const listing = z.array(
  z.object({
    fingerprint: z.string().nullish(),
    model: z.string().nullish(),
    name: z.string().nullish(),
    type: z.string().nullish(),
    path: z.string().nullish(),
    error: complaint.nullish(),
    // HWI gives a list of lists.
    warnings: z.array(z.union([z.string(), z.array(z.string())])).nullish(),
  }),
);

/** By HWI's `type`. */
const DRIVERS = new Map<string, DeviceId>([
  ['trezor', 'trezor'],
  ['bitbox02', 'bitbox02'],
  ['keepkey', 'keepkey'],
  ['digitalbitbox', 'bitbox01'],
  ['ledger', 'hwi-ledger'],
  ['coldcard', 'hwi-coldcard'],
  ['jade', 'hwi-jade'],
]);

export interface ListedDevice extends ExternalDevice {
  /** HWI alone names each device's type and USB path. */
  isHwi: boolean;
}

/** A command that speaks Bitcoin Core's external signer protocol. Nothing that it returns has been verified. */
export class ExternalSigner {
  private chain: string;

  constructor(
    private readonly command: string,
    network: Network,
    private readonly context: { signal: AbortSignal; env: Environment },
  ) {
    this.chain = NETWORK_FACTS[network].coreChain;
  }

  async enumerate(): Promise<ListedDevice[]> {
    const bare = (): Promise<z.infer<typeof listing>> => this.ask(listing, () => ['enumerate'], LISTING_MS);
    // With no chain named, HWI assumes mainnet, and ties a new Jade to it. Core names none, so other commands may not expect one.
    const found = await (this.chain === 'main'
      ? bare()
      : this.ask(listing, () => ['--chain', this.chain, 'enumerate'], LISTING_MS).catch((error) => {
          if (mayBeUnknownRequest(error)) return bare();
          throw error;
        }));
    return found.map(({ fingerprint, model, name, type, path, error, warnings }) => {
      // It goes back to the command as an argument, so it must be nothing but hex.
      const known = fingerprint && /^[0-9a-f]{8}$/i.test(fingerprint) ? fingerprint.toLowerCase() : null;
      const device = DRIVERS.get(type ?? '');
      const warning = quoted(warnings?.flat().join(' ') ?? '');
      return {
        ...(device && { device }),
        ...(warning && { warning }),
        fingerprint: known,
        model: quoted(model ?? name ?? type ?? 'USB device'),
        problem: error ? quoted(error) : known ? null : 'It gave no fingerprint. Unlock it, and look again.',
        isHwi: Boolean(type && path),
      };
    });
  }

  /** HWI's own addition to the protocol. */
  async getXpub(fingerprint: string, path: string): Promise<string> {
    return (await this.ask(z.object({ xpub: z.string() }), () => [...this.select(fingerprint), 'getxpub', path])).xpub;
  }

  /** The receiving descriptors. */
  async getDescriptors(fingerprint: string, account: number): Promise<string[]> {
    const args = (): string[] => [...this.select(fingerprint), 'getdescriptors', '--account', String(account)];
    return (await this.ask(z.object({ receive: z.array(z.string()) }), args)).receive;
  }

  async displayAddress(fingerprint: string, descriptor: string): Promise<string> {
    const args = (): string[] => [...this.select(fingerprint), 'displayaddress', '--desc', descriptor];
    return (await this.ask(z.object({ address: z.string() }), args)).address;
  }

  /** On standard input, because a PSBT outgrows a command line, which other users can read besides. */
  async signTx(fingerprint: string, psbtBase64: string): Promise<string> {
    const args = (): string[] => ['--stdin', ...this.select(fingerprint)];
    return (await this.ask(z.object({ psbt: z.string() }), args, APPROVAL_MS, `signtx ${psbtBase64}`)).psbt;
  }

  private select(fingerprint: string): string[] {
    return ['--fingerprint', fingerprint, '--chain', this.chain];
  }

  private async ask<T>(shape: ZodType<T>, args: () => string[], timeoutMs = APPROVAL_MS, stdin?: string): Promise<T> {
    const reply = await runCommand(this.command, { ...this.context, args: args(), stdin, timeoutMs });
    const { data: refused } = refusal.safeParse(reply);
    if (refused?.code === HWI_USAGE && this.chain === 'testnet4' && refused.error.includes('testnet4')) {
      // HWI before 3.2 does not know the name. Keys and addresses are the same on both test networks.
      this.chain = 'test';
      return this.ask(shape, args, timeoutMs, stdin);
    }
    if (refused?.code === HWI_REJECTED) {
      throw new QuorateError('signer-rejected', 'The request was rejected on the device, and nothing has changed.');
    }
    if (refused?.error) throw new QuorateError('signer-refused', `The signer command says: ${quoted(refused.error)}`);
    const parsed = shape.safeParse(reply);
    if (parsed.success) return parsed.data;
    throw new QuorateError(
      'signer-bad-reply',
      'The signer command’s answer is not what Bitcoin Core’s external signer protocol asks for. Check the command.',
    );
  }
}

/** Whether a command may simply not know what it was asked. */
export function mayBeUnknownRequest(error: unknown): boolean {
  return hasCode(error, 'signer-refused', 'signer-bad-reply');
}
