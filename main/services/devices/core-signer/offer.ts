import { QuorateError } from '../../../../shared/errors';
import type { AccountKey } from '../../../../shared/policy';
import { plainText } from '../../../../shared/text';
import { accountKeyOf } from '../../../bitcoin/keys/seed';
import { sameKey } from '../../../bitcoin/keys/xpub';
import type { Signer } from '../../../signers/signer';
import { softwareSigner } from '../../../signers/software';
import type { Reader } from '../../../store/records';
import type { App, Call } from '../../context';
import { softwareMaster } from '../../keys/software';
import { listWallets, loadWallet, type StoredWallet } from '../../wallets/record';
import { ledgerSigner } from '../ledger';
import { withLedger } from '../port';
import { registrationsOf } from '../registrations';

export interface Request {
  key?: string | undefined;
  wallet?: string | undefined;
  fingerprint?: string | undefined;
}

/** The one signer that Bitcoin Core is told of: it cannot choose between two. */
export interface Offer {
  fingerprint: string;
  model: string;
  kind: 'ledger' | 'software';
  signsFor(reader: Reader, stored: StoredWallet): Promise<boolean>;
  signerFor(stored: StoredWallet): Signer;
}

async function ledgerOffer(app: App, call: Call): Promise<Offer> {
  const fingerprint = await withLedger(app, call, (ledger) => ledger.fingerprint());
  return {
    fingerprint,
    model: 'Ledger through Quorate',
    kind: 'ledger',
    signsFor: async (reader, stored) => (await registrationsOf(reader, stored, fingerprint)).length > 0,
    signerFor: (stored) => ledgerSigner(app, call, stored),
  };
}

async function softwareOffer(app: App, name: string): Promise<Offer> {
  const master = await app.store.read((reader) => softwareMaster(reader, name));
  const holds = ({ path, xpub }: AccountKey): boolean => sameKey(accountKeyOf(master, path).xpub, xpub);
  return {
    fingerprint: accountKeyOf(master, 'm').fingerprint,
    model: 'Quorate software key',
    kind: 'software',
    signsFor: async (_reader, { wallet }) => wallet.keys.some(holds),
    signerFor: () => softwareSigner(name, master),
  };
}

/** A software key signs with nobody watching, so it is offered only when the command line names it. */
export async function openOffer(app: App, call: Call, { key, fingerprint }: Request): Promise<Offer> {
  const offer = await (key === undefined ? ledgerOffer(app, call) : softwareOffer(app, key));
  if ((fingerprint ?? offer.fingerprint) === offer.fingerprint) return offer;
  throw new QuorateError(
    'device-not-found',
    `The signer ${fingerprint} was asked for, but the one on offer is ${offer.fingerprint}. Connect the right one.`,
  );
}

/** The stored wallets that the offer signs for, oldest first. There is at least one. */
export async function walletsOf(app: App, offer: Offer, { wallet }: Request): Promise<StoredWallet[]> {
  const wallets = await app.store.read(async (reader) => {
    const kept: StoredWallet[] = [];
    for (const stored of wallet === undefined ? await listWallets(reader) : [await loadWallet(reader, wallet)]) {
      if (await offer.signsFor(reader, stored)) kept.push(stored);
    }
    return kept;
  });
  if (wallets.length > 0) return wallets.sort((a, b) => a.record.createdAt - b.record.createdAt);
  const which = wallet === undefined ? 'any wallet in Quorate' : `the wallet "${plainText(wallet)}"`;
  throw offer.kind === 'ledger'
    ? new QuorateError(
        'ledger-not-registered',
        `This Ledger has not registered ${which}. Run "quorate ledger register".`,
      )
    : new QuorateError('not-a-cosigner', `This key is not a cosigner of ${which}. Import the wallet first.`);
}
