import { randomBytes } from 'node:crypto';
import type { ProofView } from '../../../shared/api/proofs';
import { QuorateError } from '../../../shared/errors';
import type { Place } from '../../../shared/policy';
import { isoDay } from '../../../shared/words';
import { addressToScript } from '../../bitcoin/address';
import { assembleProof, type Challenge } from '../../bitcoin/proof/proof';
import { psbtToBase64 } from '../../bitcoin/psbt/serialize';
import { MAX_INDEX_GAP } from '../../bitcoin/review/ownership';
import type { App } from '../context';
import { newId } from '../payments/new-record';
import { nextIndexes } from '../wallets/indexes';
import { loadWallet, openWallet } from '../wallets/record';
import { scriptIndex } from '../wallets/scripts';
import { assemble } from './open';
import { PROOFS } from './records';

const FIRST: Place = { branch: 'receive', index: 0 };

async function placeOf(app: App, walletRef: string, address: string): Promise<Place> {
  const { record, wallet } = await openWallet(app, walletRef);
  const script = addressToScript(address, wallet.network);
  const next = await app.store.read((reader) => nextIndexes(reader, record.id));
  const place =
    (await scriptIndex(wallet, next)).placeOf(script) ??
    (await scriptIndex(wallet, { receive: next.receive + MAX_INDEX_GAP, change: next.change + MAX_INDEX_GAP })).placeOf(
      script,
    );
  if (place) return place;
  throw new QuorateError(
    'not-our-address',
    "That address is not this wallet's, so the wallet cannot sign for it. Choose one of its own.",
  );
}

async function storeProof(app: App, walletRef: string, challenge: Challenge): Promise<ProofView> {
  const view = await app.store.write(async (writer) => {
    const stored = await loadWallet(writer, walletRef);
    const { txid, psbt } = await assembleProof(stored.wallet, challenge, [], []);
    const walletId = stored.record.id;
    const record = {
      ...challenge,
      id: newId(),
      walletId,
      createdAt: Date.now(),
      txid,
      psbt: psbtToBase64(psbt),
      plainPsbt: null,
    };
    await writer.put(PROOFS, walletId, record.id, record);
    return (await assemble(stored, record)).view;
  });
  app.emit({ type: 'changed', topic: 'payments' });
  return view;
}

export async function createProof(
  app: App,
  walletRef: string,
  address: string | undefined,
  message: string,
): Promise<ProofView> {
  const place = address ? await placeOf(app, walletRef, address) : FIRST;
  return storeProof(app, walletRef, { purpose: 'ownership', place, message });
}

/** The random part makes sure that the answer is new, and not a signature kept from an earlier check. */
export function startHealthCheck(app: App, walletRef: string): Promise<ProofView> {
  const date = isoDay(Date.now());
  const message = `Quorate key health check, ${date}. This moves no money. ${randomBytes(16).toString('hex')}`;
  return storeProof(app, walletRef, { purpose: 'health', place: FIRST, message });
}
