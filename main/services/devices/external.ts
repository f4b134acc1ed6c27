import { type Device, deviceById, deviceRefusal, type PolicyShape, paymentRefusal } from '../../../shared/devices';
import { hasCode, QuorateError } from '../../../shared/errors';
import type { AccountKey, Place, ScriptType } from '../../../shared/policy';
import { paymentShapeOf, policyShapeOf } from '../../bitcoin/devices/fit';
import { type Psbt, SIGNATURE_TYPES } from '../../bitcoin/psbt/psbt';
import { psbtToBase64 } from '../../bitcoin/psbt/serialize';
import { readAccount } from '../../signers/external/account';
import { descriptorAt } from '../../signers/external/descriptor';
import { ExternalSigner, type ListedDevice } from '../../signers/external/protocol';
import type { Signer } from '../../signers/signer';
import type { App, Call } from '../context';
import { readPsbt } from '../payments/content';
import { cosignerChanges, editWallet } from '../wallets/edit';
import type { StoredWallet } from '../wallets/record';
import { askingWhy, checkWithinReach, confirmShown } from './addresses';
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
    const warnings = named
      .flatMap(({ warning }) => (warning ? [` The signer command warns: ${warning}`] : []))
      .join('');
    throw new QuorateError(
      'not-a-cosigner',
      `No connected device (${fingerprints}) is a cosigner of this wallet.${warnings}`,
    );
  }
  const which = choice.fingerprint ? ` with the fingerprint ${choice.fingerprint}` : '';
  throw new QuorateError('device-not-found', `The signer command sees no device${which}. Plug it in and unlock it.`);
}

function keysOf({ wallet }: StoredWallet, fingerprint: string): number[] {
  return wallet.keys.flatMap((key, keyIndex) => (key.fingerprint === fingerprint ? [keyIndex] : []));
}

function checkFits(device: Device, policy: PolicyShape): void {
  const refusal = deviceRefusal(device, policy);
  if (refusal) throw new QuorateError('unsupported-device', refusal);
}

/** The device's row in the table. It is noted for its cosigners, so that later reviews know what it refuses. */
async function identify(app: App, stored: StoredWallet, { device, fingerprint }: Reached): Promise<Device> {
  // A command that is not HWI may sign anything.
  if (!device) return deviceById('other');
  const { id: wallet, cosigners } = stored.record;
  for (const { keyIndex, device: known } of cosigners) {
    if ((known !== 'usb' && known !== 'other') || !keysOf(stored, fingerprint).includes(keyIndex)) continue;
    await editWallet(app, wallet, (fresh) => cosignerChanges(fresh, { wallet, keyIndex, device }));
  }
  return deviceById(device);
}

export async function readExternalKey(
  app: App,
  call: Call,
  { scriptType, account, ...choice }: Choice & { scriptType: ScriptType; account: number },
): Promise<AccountKey> {
  const { signer, fingerprint, isHwi, model, warning, device } = await reach(app, call, choice);
  if (warning) {
    // A Trezor One with a passphrase is opened with the empty one, and says so only here.
    throw new QuorateError(
      'device-warning',
      `The ${model} may give another key than the one that you mean, so none was read. The signer command warns: ${warning} ` +
        'If your passphrase really is empty, add --password "" to the command.',
    );
  }
  if (device) checkFits(deviceById(device), { scriptType, plain: scriptType !== 'p2tr', sorted: true, keyCount: 2 });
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
  const reached = await reach(app, call, choice, cosigners);
  const { signer, fingerprint, isHwi } = reached;
  const keyIndexes = keysOf(stored, fingerprint);
  if (isHwi && !wallet.multisig) {
    // For taproot, HWI would show the internal key's own address, and so raise a false alarm.
    throw new QuorateError(
      'signer-unsupported',
      'Through HWI, Quorate can show only plain multisig addresses. Find this one in the device’s own menu.',
    );
  }
  // A driver that sorts the keys, or takes other branches, would raise one too.
  checkFits(await identify(app, stored, reached), policyShapeOf(wallet));
  const message = 'Compare the address on your device with this one, then confirm.';
  call.progress({ step: 'confirm-on-device', message, compare: [wallet.addressAt(place)] });
  const shown = await signer
    .displayAddress(fingerprint, descriptorAt(wallet, place))
    .catch(askingWhy(keyIndexes, place));
  return confirmShown(app, stored, { place, shown, keyIndexes });
}

/** With several cosigners plugged in, it picks one that has yet to sign, on the chosen path if there is one. */
export async function reachSigner(
  app: App,
  call: Call,
  choice: Choice,
  stored: StoredWallet,
  waitingFor: string[],
): Promise<{ device: Device; signer: Signer }> {
  const { wallet } = stored;
  const reached = await reach(app, call, choice, [...waitingFor, ...wallet.keys.map((key) => key.fingerprint)]);
  const { signer, fingerprint } = reached;
  const device = await identify(app, stored, reached);
  const sign: Signer['sign'] = async (request) => {
    // Only for its refusal: the command is given the whole PSBT.
    pathFor(request, keysOf(stored, fingerprint));
    const payment = paymentShapeOf(request.psbt.tx, request.own.includes(null), null);
    const refusal = deviceRefusal(device, policyShapeOf(wallet)) ?? paymentRefusal(device, payment);
    if (refusal) call.progress({ message: `This is not expected to work. ${refusal}` });
    call.progress({ step: 'confirm-on-device', message: 'Check the details on your device, then approve.' });
    // It is asked all the same: a newer HWI may do more than the table knows, and money must not wait on that.
    const reply = await signer.signTx(fingerprint, psbtToBase64(request.psbt)).catch((error) => {
      throw refusal && hasCode(error, 'signer-refused')
        ? new QuorateError('unsupported-device', refusal, { cause: error })
        : error;
    });
    if (refusal && signatureCount(readPsbt(Buffer.from(reply))) <= signatureCount(request.psbt)) {
      throw new QuorateError('unsupported-device', refusal);
    }
    return Buffer.from(reply);
  };
  return { device, signer: { sign } };
}

function signatureCount({ inputs }: Psbt): number {
  return inputs.flat().filter(({ type }) => SIGNATURE_TYPES.includes(type)).length;
}

/** Looks for the device only once there is something that may be signed. */
export function externalSigner(
  app: App,
  call: Call,
  choice: Choice,
  stored: StoredWallet,
  waitingFor: string[],
): Signer {
  return { sign: async (request) => (await reachSigner(app, call, choice, stored, waitingFor)).signer.sign(request) };
}
