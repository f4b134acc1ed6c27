import { QuorateError } from '../../../shared/errors';
import type { AccountKey, Place, ScriptType } from '../../../shared/policy';
import { psbtToBase64 } from '../../bitcoin/psbt/serialize';
import { readAccount } from '../../signers/external/account';
import { descriptorAt } from '../../signers/external/descriptor';
import { ExternalSigner, type ListedDevice } from '../../signers/external/protocol';
import type { Signer } from '../../signers/signer';
import type { App, Call } from '../context';
import type { StoredWallet } from '../wallets/record';
import { checkWithinReach, confirmShown } from './addresses';
import { commandToRun } from './command';
import { pathFor } from './on-path';

export interface Choice {
  command?: string | undefined;
  fingerprint?: string | undefined;
}

interface Reached extends ListedDevice {
  fingerprint: string;
  signer: ExternalSigner;
}

async function look(app: App, call: Call, choice: Choice): Promise<{ signer: ExternalSigner; found: ListedDevice[] }> {
  const context = { signal: call.signal, env: { ...process.env, ...app.host.env } };
  const signer = new ExternalSigner(await commandToRun(app, choice.command), app.network, context);
  call.progress({ message: 'Looking for devices. Unlock yours if it asks.' });
  return { signer, found: await signer.enumerate() };
}

export async function listDevices(app: App, call: Call, choice: Choice): Promise<ListedDevice[]> {
  return (await look(app, call, choice)).found;
}

/** The first ready device that is `wanted`. With no preference there must be only one, since any would do. */
async function reach(app: App, call: Call, choice: Choice, wanted?: string[]): Promise<Reached> {
  const { signer, found } = await look(app, call, choice);
  const ready = found.flatMap((each) => (each.fingerprint ? [{ ...each, fingerprint: each.fingerprint, signer }] : []));
  const named = ready.filter(({ fingerprint }) => (choice.fingerprint ?? fingerprint) === fingerprint);
  const fingerprints = named.map(({ fingerprint }) => fingerprint).join(', ');
  if (!wanted && named.length > 1) {
    throw new QuorateError(
      'several-devices',
      `Several devices are connected (${fingerprints}). Name one by its fingerprint.`,
    );
  }
  const [device] = wanted?.flatMap((fingerprint) => named.filter((each) => each.fingerprint === fingerprint)) ?? named;
  if (device) return device;
  const unready = found.find(({ problem }) => problem);
  if (unready) throw new QuorateError('device-not-ready', `The ${unready.model} is not ready: ${unready.problem}`);
  if (named.length > 0) {
    throw new QuorateError('not-a-cosigner', `No connected device (${fingerprints}) is a cosigner of this wallet.`);
  }
  const which = choice.fingerprint ? ` with the fingerprint ${choice.fingerprint}` : '';
  throw new QuorateError('device-not-found', `The signer command sees no device${which}. Plug it in and unlock it.`);
}

function keysOf({ wallet }: StoredWallet, fingerprint: string): number[] {
  return wallet.keys.flatMap((key, keyIndex) => (key.fingerprint === fingerprint ? [keyIndex] : []));
}

export async function readExternalKey(
  app: App,
  call: Call,
  { scriptType, account, ...choice }: Choice & { scriptType: ScriptType; account: number },
): Promise<AccountKey> {
  const { signer, fingerprint, isHwi } = await reach(app, call, choice);
  call.progress({ step: 'confirm-on-device', message: 'Reading the public key. Approve on the device if it asks.' });
  return readAccount(signer, { fingerprint, isHwi, network: app.network, scriptType, account });
}

export async function showOnExternal(
  app: App,
  call: Call,
  choice: Choice,
  stored: StoredWallet,
  place: Place,
): Promise<{ address: string }> {
  const { wallet } = stored;
  await checkWithinReach(app, stored, place);
  const cosigners = wallet.keys.map((key) => key.fingerprint);
  const { signer, fingerprint, isHwi } = await reach(app, call, choice, cosigners);
  if (isHwi && !wallet.multisig) {
    // For taproot, HWI would show the internal key's own address, and so raise a false alarm.
    throw new QuorateError(
      'signer-unsupported',
      'Through HWI, Quorate can show only plain multisig addresses. Find this one in the device’s own menu.',
    );
  }
  const message = 'Compare the address on your device with this one, then confirm.';
  call.progress({ step: 'confirm-on-device', message, compare: [wallet.addressAt(place)] });
  const shown = await signer.displayAddress(fingerprint, descriptorAt(wallet, place));
  return confirmShown(app, stored, { place, shown, keyIndexes: keysOf(stored, fingerprint) });
}

/** With several cosigners plugged in, it asks one that has yet to sign, on the chosen path if there is one. */
export function externalSigner(
  app: App,
  call: Call,
  choice: Choice,
  stored: StoredWallet,
  waitingFor: string[],
): Signer {
  return {
    async sign(request) {
      const wanted = [...waitingFor, ...stored.wallet.keys.map((key) => key.fingerprint)];
      const { signer, fingerprint } = await reach(app, call, choice, wanted);
      // Only for its refusal: the command is given the whole PSBT.
      pathFor(request, keysOf(stored, fingerprint));
      call.progress({ step: 'confirm-on-device', message: 'Check the details on your device, then approve.' });
      return Buffer.from(await signer.signTx(fingerprint, psbtToBase64(request.psbt)));
    },
  };
}
