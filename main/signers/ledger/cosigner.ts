import { QuorateError } from '../../../shared/errors';
import { accountPath, parsePath } from '../../bitcoin/keys/path';
import { sameKey } from '../../bitcoin/keys/xpub';
import type { Wallet } from '../../bitcoin/wallet';
import type { BitcoinApp } from './bitcoin-app';
import { checkPathAllowed } from './paths';

/** Which of the wallet's keys the device holds. Four bytes of fingerprint are easy to forge, so xpubs decide. */
export async function findCosigners(app: BitcoinApp, fingerprint: string, wallet: Wallet): Promise<number[]> {
  const held: number[] = [];
  for (const [keyIndex, key] of wallet.keys.entries()) {
    if (key.fingerprint !== fingerprint || key.path === 'm') continue;
    checkPathAllowed(app, parsePath(key.path), wallet.network);
    if (sameKey(await app.xpub(parsePath(key.path)), key.xpub)) held.push(keyIndex);
  }
  if (held.length === 0) throw await whyNoCosigner(app, fingerprint, wallet);
  return held;
}

async function whyNoCosigner(app: BitcoinApp, fingerprint: string, wallet: Wallet): Promise<QuorateError> {
  // The key is there, but a missing or wrong origin hides it from the device.
  const path = accountPath(wallet.scriptType, wallet.network);
  const usual = await app.xpubIfSilent(parsePath(path));
  if (usual !== null && wallet.keys.some((key) => sameKey(key.xpub, usual))) {
    return new QuorateError(
      'ledger-wrong-origin',
      'This Ledger’s key is in the wallet, but without its true origin, so the device cannot recognise it. ' +
        `Repair that cosigner with the fingerprint ${fingerprint} and the path ${path}.`,
      { details: { fingerprint, path } },
    );
  }
  const message = wallet.keys.some((key) => key.fingerprint === fingerprint)
    ? `The wallet names this Ledger’s fingerprint (${fingerprint}), but with a key that the device does not hold. ` +
      'The key may have been swapped: send nothing to this wallet until you know why.'
    : `This Ledger (${fingerprint}) is not a cosigner of the wallet. Connect the right one alone, or unlock it ` +
      'with the PIN of its passphrase if it has one.';
  return new QuorateError('not-a-cosigner', message, { details: { fingerprint } });
}
