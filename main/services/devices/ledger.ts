import { p2pkh } from '@scure/btc-signer';
import { must, QuorateError } from '../../../shared/errors';
import { NETWORK_FACTS } from '../../../shared/networks';
import type { AccountKey, Place, ScriptType } from '../../../shared/policy';
import { plainText } from '../../../shared/text';
import { listWords } from '../../../shared/words';
import { scriptToAddress } from '../../bitcoin/address';
import { accountPath, formatPath, parsePath } from '../../bitcoin/keys/path';
import { recoverSigner } from '../../bitcoin/proof/legacy';
import { equalBytes, toBase64 } from '../../bitcoin/transaction/bytes';
import { checkedAccountKey } from '../../signers/device-key';
import type { BitcoinApp } from '../../signers/ledger/bitcoin-app';
import { findCosigners } from '../../signers/ledger/cosigner';
import { signRoundOnLedger } from '../../signers/ledger/musig';
import { checkPathAllowed } from '../../signers/ledger/paths';
import { deviceName, ledgerPolicy, oldestAppFor } from '../../signers/ledger/policy';
import { checkAppVersion } from '../../signers/ledger/problems';
import { isOnPath, psbtForLedger } from '../../signers/ledger/psbt';
import type { Signer } from '../../signers/signer';
import type { App, Call } from '../context';
import { cosignerName, type StoredWallet } from '../wallets/record';
import { askingWhy, checkWithinReach, confirmShown } from './addresses';
import { pathFor } from './on-path';
import { withLedger } from './port';
import { REGISTRATIONS, type Registration, registrationsOf } from './registrations';

export function readLedgerKey(app: App, call: Call, scriptType: ScriptType, account: number): Promise<AccountKey> {
  const { network } = app;
  const path = accountPath(scriptType, network, account);
  return withLedger(app, call, async (ledger) => {
    checkPathAllowed(ledger, parsePath(path), network);
    const fingerprint = await ledger.fingerprint();
    return checkedAccountKey({ fingerprint, path, xpub: await ledger.xpub(parsePath(path)) }, network);
  });
}

function severalKeysWords(stored: StoredWallet, keyIndexes: number[]): string {
  const names = listWords(keyIndexes.map((keyIndex) => plainText(cosignerName(stored, keyIndex))));
  return `This Ledger holds the keys of ${names}, so one approval on it counts for each of them, and losing it loses each.`;
}

/** `severalKeys` is the user's word that they know of a Ledger that is more than one cosigner. */
export function registerOnLedger(
  app: App,
  call: Call,
  stored: StoredWallet,
  severalKeys = false,
): Promise<{ fingerprint: string }> {
  const { record, wallet } = stored;
  const proposed = ledgerPolicy(wallet, deviceName(record.name, wallet));
  return withLedger(app, call, async (ledger) => {
    checkAppVersion(ledger.version, oldestAppFor(wallet));
    const fingerprint = await ledger.fingerprint();
    const keyIndexes = await findCosigners(ledger, fingerprint, wallet);
    if (keyIndexes.length > 1 && !severalKeys) {
      throw new QuorateError(
        'ledger-several-cosigners',
        `${severalKeysWords(stored, keyIndexes)} It can still sign. For a safer wallet, give each cosigner a device of its own.`,
      );
    }
    // The user knows the wallet on this device by its first name, whatever it has been renamed to since.
    const earlier = await app.store.read((reader) => reader.get(REGISTRATIONS, record.id, String(keyIndexes[0])));
    const policy = { ...proposed, name: earlier?.name ?? proposed.name };
    const hmac = await ledger.register(policy);
    const entries = keyIndexes.map((keyIndex) => [String(keyIndex), { ...policy, keyIndex, hmac }] as const);
    await app.store.write((writer) => writer.putMany(REGISTRATIONS, record.id, entries));
    app.emit({ type: 'changed', topic: 'devices' });
    return { fingerprint };
  });
}

async function registeredOn(
  app: App,
  ledger: BitcoinApp,
  stored: StoredWallet,
): Promise<{ registration: Registration; keyIndexes: number[] }> {
  const { record, wallet } = stored;
  checkAppVersion(ledger.version, oldestAppFor(wallet));
  const fingerprint = await ledger.fingerprint();
  const registrations = await app.store.read((reader) => registrationsOf(reader, stored, fingerprint));
  const [registration] = registrations;
  const keyIndexes = registrations.map(({ keyIndex }) => keyIndex);
  // The app may have been updated since it registered the wallet.
  for (const keyIndex of keyIndexes)
    checkPathAllowed(ledger, parsePath(must(wallet.keys[keyIndex]).path), wallet.network);
  if (registration) return { registration, keyIndexes };
  // Registering would not help a device that is no cosigner, and this says why it is none.
  if (!wallet.keys.some((key) => key.fingerprint === fingerprint)) await findCosigners(ledger, fingerprint, wallet);
  const how = app.host.shell === 'cli' ? ' with "quorate ledger register"' : '';
  throw new QuorateError(
    'ledger-not-registered',
    `This Ledger does not know the wallet "${plainText(record.name)}" yet. Register it first${how}.`,
  );
}

export async function showOnLedger(
  app: App,
  call: Call,
  stored: StoredWallet,
  place: Place,
): Promise<{ address: string }> {
  await checkWithinReach(app, stored, place);
  return withLedger(app, call, async (ledger) => {
    const { registration, keyIndexes } = await registeredOn(app, ledger, stored);
    // The Bitcoin Test app knows no regtest prefix, and the user must be given what its screen will show.
    const spelling = app.network === 'mainnet' ? 'mainnet' : 'testnet';
    const expected = must(scriptToAddress(stored.wallet.scriptAt(place), spelling));
    const shown = await ledger.showAddress(registration, place, expected).catch(askingWhy(keyIndexes, place));
    return confirmShown(app, stored, { place, shown, keyIndexes });
  });
}

/** `everyKey` is for a health check, in which each key that the device holds signs, on a path of its own if need be. */
export function ledgerSigner(app: App, call: Call, stored: StoredWallet, { everyKey = false } = {}): Signer {
  return {
    sign: (request) =>
      withLedger(app, call, async (ledger) => {
        const { registration, keyIndexes } = await registeredOn(app, ledger, stored);
        const paths = (everyKey ? keyIndexes.map((one) => [one]) : [keyIndexes]).map((keys) => pathFor(request, keys));
        if (keyIndexes.length > 1) call.progress({ message: severalKeysWords(stored, keyIndexes) });
        const psbt = psbtForLedger(request, paths);
        const signatures =
          (await signRoundOnLedger(ledger, registration, { request, psbt, pathIndex: must(paths[0]), keyIndexes })) ??
          (await ledger.signPsbt(registration, psbt));
        return signatures.filter((signature) =>
          paths.some((pathIndex) => isOnPath({ ...request, pathIndex }, signature)),
        );
      }),
  };
}

/** Signs with the cosigner's key in the wallet's first address. `address` is that key's own, for `verifymessage`. */
export function signMessageOnLedger(
  app: App,
  call: Call,
  stored: StoredWallet,
  message: string,
): Promise<{ fingerprint: string; path: string; address: string; signature: string }> {
  const { wallet } = stored;
  return withLedger(app, call, async (ledger) => {
    const fingerprint = await ledger.fingerprint();
    const [registration] = await app.store.read((reader) => registrationsOf(reader, stored, fingerprint));
    const keyIndex = registration?.keyIndex ?? (await findCosigners(ledger, fingerprint, wallet))[0];
    const held = wallet.outputAt({ branch: 'receive', index: 0 }).keys.filter((key) => key.keyIndex === keyIndex);
    const { path, publicKey } = must(held.find(({ steps }) => steps.length > 0) ?? held[0]);
    const signature = await ledger.signMessage(path, message);
    const signer = recoverSigner(message, signature);
    if (!signer || !equalBytes(signer, publicKey)) {
      throw new QuorateError(
        'bad-signature',
        `The Ledger’s signature is not by the key of the cosigner ${fingerprint}. Do not rely on this device.`,
      );
    }
    const { address } = p2pkh(publicKey, NETWORK_FACTS[wallet.network].address);
    return { fingerprint, path: formatPath(path), address, signature: toBase64(signature) };
  });
}
