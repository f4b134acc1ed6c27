import { p2pkh } from '@scure/btc-signer';
import { must, QuorateError } from '../../../shared/errors';
import { NETWORK_FACTS } from '../../../shared/networks';
import type { AccountKey, Place, ScriptType } from '../../../shared/policy';
import { plainText } from '../../../shared/text';
import { scriptToAddress } from '../../bitcoin/address';
import { accountPath, formatPath, parsePath } from '../../bitcoin/keys/path';
import { recoverSigner } from '../../bitcoin/proof/legacy';
import { equalBytes, toBase64 } from '../../bitcoin/transaction/bytes';
import { checkedAccountKey } from '../../signers/device-key';
import type { BitcoinApp } from '../../signers/ledger/bitcoin-app';
import { findCosigner } from '../../signers/ledger/cosigner';
import { deviceName, ledgerPolicy, oldestAppFor } from '../../signers/ledger/policy';
import { checkAppVersion } from '../../signers/ledger/problems';
import { isOnPath, psbtForLedger } from '../../signers/ledger/psbt';
import type { Signer } from '../../signers/signer';
import type { App, Call } from '../context';
import type { StoredWallet } from '../wallets/record';
import { checkWithinReach, confirmShown } from './addresses';
import { pathFor } from './on-path';
import { withLedger } from './port';
import { REGISTRATIONS, type Registration, registrationOf } from './registrations';

export function readLedgerKey(app: App, call: Call, scriptType: ScriptType, account: number): Promise<AccountKey> {
  const { network } = app;
  const path = accountPath(scriptType, network, account);
  return withLedger(app, call, async (ledger) => {
    const fingerprint = await ledger.fingerprint();
    return checkedAccountKey({ fingerprint, path, xpub: await ledger.xpub(parsePath(path)) }, network);
  });
}

export function registerOnLedger(app: App, call: Call, stored: StoredWallet): Promise<{ fingerprint: string }> {
  const { record, wallet } = stored;
  const proposed = ledgerPolicy(wallet, deviceName(record.name, wallet));
  return withLedger(app, call, async (ledger) => {
    checkAppVersion(ledger.version, oldestAppFor(wallet));
    const fingerprint = await ledger.fingerprint();
    const keyIndex = await findCosigner(ledger, fingerprint, wallet);
    // The user knows the wallet on this device by its first name, whatever it has been renamed to since.
    const earlier = await app.store.read((reader) => reader.get(REGISTRATIONS, record.id, String(keyIndex)));
    const policy = { ...proposed, name: earlier?.name ?? proposed.name };
    const registration = { ...policy, keyIndex, hmac: await ledger.register(policy) };
    await app.store.write((writer) => writer.put(REGISTRATIONS, record.id, String(keyIndex), registration));
    app.emit({ type: 'changed', topic: 'devices' });
    return { fingerprint };
  });
}

async function registeredOn(app: App, ledger: BitcoinApp, stored: StoredWallet): Promise<Registration> {
  const { record, wallet } = stored;
  checkAppVersion(ledger.version, oldestAppFor(wallet));
  const fingerprint = await ledger.fingerprint();
  const registration = await app.store.read((reader) => registrationOf(reader, stored, fingerprint));
  if (registration) return registration;
  // Registering would not help a device that is no cosigner, and this says why it is none.
  if (!wallet.keys.some((key) => key.fingerprint === fingerprint)) await findCosigner(ledger, fingerprint, wallet);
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
    const registration = await registeredOn(app, ledger, stored);
    // The Bitcoin Test app knows no regtest prefix, and the user must be given what its screen will show.
    const spelling = app.network === 'mainnet' ? 'mainnet' : 'testnet';
    const expected = must(scriptToAddress(stored.wallet.scriptAt(place), spelling));
    const shown = await ledger.showAddress(registration, place, expected);
    return confirmShown(app, stored, { place, shown, keyIndexes: [registration.keyIndex] });
  });
}

export function ledgerSigner(app: App, call: Call, stored: StoredWallet): Signer {
  return {
    sign: (request) =>
      withLedger(app, call, async (ledger) => {
        const registration = await registeredOn(app, ledger, stored);
        const onPath = { ...request, pathIndex: pathFor(request, [registration.keyIndex]) };
        const signatures = await ledger.signPsbt(registration, psbtForLedger(onPath));
        return signatures.filter((signature) => isOnPath(onPath, signature));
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
    const registration = await app.store.read((reader) => registrationOf(reader, stored, fingerprint));
    const keyIndex = registration?.keyIndex ?? (await findCosigner(ledger, fingerprint, wallet));
    const { keys } = wallet.outputAt({ branch: 'receive', index: 0 });
    const { path, publicKey } = must(keys.find((key) => key.keyIndex === keyIndex));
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
