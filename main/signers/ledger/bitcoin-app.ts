import type { DeviceActionState, DeviceManagementKit } from '@ledgerhq/device-management-kit';
import type { SignerBtc } from '@ledgerhq/device-signer-kit-bitcoin';
import type { Observable } from 'rxjs';
import type { Call, Progress } from '../../../shared/api/events';
import { deviceById, paymentRefusal } from '../../../shared/devices';
import { hasCode, QuorateError, throwIfCancelled } from '../../../shared/errors';
import { NETWORK_FACTS, type Network } from '../../../shared/networks';
import type { Place } from '../../../shared/policy';
import { paymentShapeOf } from '../../bitcoin/devices/fit';
import { fromHex, toHex } from '../../bitcoin/hash';
import { formatPath } from '../../bitcoin/keys/path';
import { field, INPUT, type Psbt } from '../../bitcoin/psbt/psbt';
import { serializePsbt } from '../../bitcoin/psbt/serialize';
import type { Offered } from '../signer';
import { sortKeysByBytes, withTrueCounts } from './corrections';
import { bitcoinKit, managementKit, rxjs } from './kit';
import type { Line, Tap } from './line';
import { type LedgerPolicy, OLDEST_APP, type RegisteredPolicy } from './policy';
import { checkAppName, checkAppVersion, problem } from './problems';

interface Session {
  kit: DeviceManagementKit;
  sessionId: string;
  line: Line;
}

/** Left to itself, the kit closes "Bitcoin Test" in order to open "Bitcoin". */
const IN_OPEN_APP = { skipOpenApp: true };
/** The app's request that carries one signature. */
const YIELD = 0x10;
/** Where a signature has its input's index, a MuSig2 nonce or share has a tag that starts so. */
const MUSIG_MARK = 0xfe;
const SILENCE_MS = 3000;

/** The kit reads `48h` as an unhardened 48, and gives another key with no error. So paths stay numbers until here. */
function kitPath(path: number[]): string {
  return formatPath(path, "'").slice('m/'.length);
}

/** Ledger's Bitcoin app, open on a connected device. Nothing that it returns has been verified. */
export class BitcoinApp {
  private readonly signer: SignerBtc;

  private constructor(
    private readonly session: Session,
    private readonly caller: Call,
    readonly name: string,
    readonly version: string,
  ) {
    this.signer = new (bitcoinKit().SignerBtcBuilder)({ dmk: session.kit, sessionId: session.sessionId }).build();
    sortKeysByBytes(this.signer);
  }

  static async open(session: Session, network: Network, caller: Call): Promise<BitcoinApp> {
    const { GetAppAndVersionCommand, isSuccessCommandResult } = managementKit();
    const message = 'Your Ledger is not answering. If its screen shows an earlier request, reject that.';
    const hint = setTimeout(() => caller.progress({ step: 'finish-on-device', message }), SILENCE_MS);
    const result = await session.kit
      .sendCommand({ sessionId: session.sessionId, command: new GetAppAndVersionCommand() })
      .catch((error) => {
        throw session.line.failure(error);
      })
      .finally(() => clearTimeout(hint));
    if (!isSuccessCommandResult(result)) throw session.line.failure(result.error);
    checkAppName(result.data.name, network === 'mainnet', NETWORK_FACTS[network].title);
    checkAppVersion(result.data.version, OLDEST_APP);
    return new BitcoinApp(session, caller, result.data.name, result.data.version);
  }

  async fingerprint(): Promise<string> {
    const { masterFingerprint } = await this.run(() => this.signer.getMasterFingerprint(IN_OPEN_APP));
    // The kit takes the first four bytes of any answer, even one that was meant for another program.
    if (this.session.line.last?.data.length !== masterFingerprint.length) throw problem('ledger-busy');
    return toHex(masterFingerprint);
  }

  /** The app gives keys at the usual multisig paths silently, and others only once its user agrees. */
  async xpub(path: number[]): Promise<string> {
    const silent = await this.xpubIfSilent(path);
    if (silent !== null) return silent;
    this.ask('Approve sharing the public key on your Ledger.', [kitPath(path)]);
    return this.readXpub(path, true);
  }

  async xpubIfSilent(path: number[]): Promise<string | null> {
    try {
      return await this.readXpub(path, false);
    } catch (error) {
      if (hasCode(error, 'ledger-unsupported', 'ledger-rejected')) return null;
      throw error;
    }
  }

  /** Gives the HMAC, in hex, by which the device will know the policy again. */
  async register({ name, template, keys }: LedgerPolicy): Promise<string> {
    this.ask('Compare the name, the policy and every key on your Ledger, then approve.', [name, template, ...keys]);
    const policy = new (bitcoinKit().WalletPolicy)(name, template, keys);
    const { hmac } = await this.run(() => this.signer.registerWallet(policy, IN_OPEN_APP));
    return toHex(hmac);
  }

  /** Shows the address, and gives it once the user has confirmed. `expected` is only for the user to compare. */
  async showAddress(policy: RegisteredPolicy, place: Place, expected: string): Promise<string> {
    this.ask('Compare the address on your Ledger with this one, then confirm.', [expected]);
    const options = { ...IN_OPEN_APP, checkOnDevice: true, change: place.branch === 'change' };
    const { address } = await this.run(() => this.signer.getWalletAddress(kitWallet(policy), place.index, options));
    return address;
  }

  /** Never the kit's `signTransaction`, which reports success with an invalid multisig transaction. */
  async signPsbt(policy: RegisteredPolicy, psbt: Psbt, nonceOnly = false): Promise<Offered[]> {
    const { inputs, outputs } = psbt.tx;
    const refusal = paymentRefusal(deviceById('ledger'), paymentShapeOf(psbt.tx, false, null));
    if (refusal) throw new QuorateError('ledger-too-large', refusal);
    const wait = inputs.length + outputs.length > 20 ? ' It takes a while to read one of this size.' : '';
    if (nonceOnly) this.report({ message: `Your Ledger is getting ready to sign. It shows nothing for this.${wait}` });
    else this.ask(`Check the details on your Ledger, then approve.${wait}`);
    const signatures = await this.run(() => this.signer.signPsbt(kitWallet(policy), serializePsbt(psbt), IN_OPEN_APP), {
      command: (apdu) => withTrueCounts(apdu, inputs.length, outputs.length),
      answer: ({ status, data }) => {
        if (status !== 'e000' || data[0] !== YIELD || data[1] === MUSIG_MARK) return;
        const inputIndex = data[1] === 0xfd ? (data[2] ?? 0) + 256 * (data[3] ?? 0) : (data[1] ?? 0);
        this.report({ message: 'Your Ledger is signing.', fraction: Math.min(1, (inputIndex + 1) / inputs.length) });
      },
    });
    return signatures.map((each): Offered => {
      const { inputIndex, tapleafHash } = each;
      if ('signature' in each)
        return { inputIndex, publicKey: each.pubkey, leafHash: tapleafHash ?? null, signature: each.signature };
      const key = Uint8Array.from([...each.participantPubkey, ...each.aggregatedPubkey, ...(tapleafHash ?? [])]);
      return 'pubnonce' in each
        ? { inputIndex, field: field(INPUT.musigNonce, each.pubnonce, key) }
        : { inputIndex, field: field(INPUT.musigShare, each.partialSignature, key) };
    });
  }

  /** Gives the 65 bytes of a classic signed message: header, r and s. */
  async signMessage(path: number[], message: string): Promise<Uint8Array> {
    this.ask('Read the message on your Ledger, then approve.', [message]);
    const { v, r, s } = await this.run(() => this.signer.signMessage(kitPath(path), message, IN_OPEN_APP));
    return Uint8Array.from([v, ...fromHex(r.slice(2)), ...fromHex(s.slice(2))]);
  }

  private async readXpub(path: number[], checkOnDevice: boolean): Promise<string> {
    const options = { ...IN_OPEN_APP, checkOnDevice };
    return (await this.run(() => this.signer.getExtendedPublicKey(kitPath(path), options))).extendedPublicKey;
  }

  private ask(message: string, compare?: string[]): void {
    this.report({ step: 'confirm-on-device', message, ...(compare && { compare }) });
  }

  private report(progress: Progress): void {
    if (!this.caller.signal.aborted) this.caller.progress(progress);
  }

  /** Runs one of the kit's actions to its end. Its own `cancel` stops only the reports, and is never used. */
  private async run<Output>(
    start: () => { observable: Observable<DeviceActionState<Output, unknown, unknown>> },
    tap: Tap = {},
  ): Promise<Output> {
    throwIfCancelled(this.caller.signal);
    const { line } = this.session;
    line.tap = tap;
    const state = await rxjs()
      .lastValueFrom(rxjs().defer(() => start().observable))
      .catch((error) => {
        throw line.failure(error);
      })
      .finally(() => {
        line.tap = {};
      });
    // What the user approved after cancelling must reach no one.
    throwIfCancelled(this.caller.signal);
    if ('output' in state) return state.output;
    throw line.failure('error' in state ? state.error : state);
  }
}

function kitWallet({ name, template, keys, hmac }: RegisteredPolicy): Parameters<SignerBtc['signPsbt']>[0] {
  return new (bitcoinKit().RegisteredWallet)(name, template, keys, fromHex(hmac));
}
