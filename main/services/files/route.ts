import type { Route } from '../../../shared/api/files';
import type { Psbt } from '../../bitcoin/psbt/psbt';
import { statedOutputs } from '../../bitcoin/psbt/spent';
import { originsOf } from '../../bitcoin/psbt/values';
import { offlineKnowledge } from '../../bitcoin/review/knowledge';
import { Ownership } from '../../bitcoin/review/ownership';
import { outpointOf, txidOf } from '../../bitcoin/transaction/transaction';
import { detect } from '../../formats/detect';
import type { Reader } from '../../store/records';
import type { App } from '../context';
import { readPsbt } from '../payments/content';
import { placeFinder } from '../payments/places';
import { listPayments } from '../payments/records';
import { formSpentBy, listProofs } from '../proofs/records';
import { readChainState } from '../sync/state';
import { listWallets, type StoredWallet } from '../wallets/record';

/** Each hint costs a derivation in every wallet, and a route is only a suggestion: the review decides. */
const MAX_HINTED_INPUTS = 20;

async function spendsFrom(app: App, reader: Reader, { record, wallet }: StoredWallet, psbt: Psbt): Promise<boolean> {
  const { outputs } = await readChainState(app, reader, record.id);
  if (psbt.tx.inputs.some((input) => outputs.has(outpointOf(input)))) return true;
  const ownership = new Ownership(wallet, offlineKnowledge(placeFinder(wallet), []));
  return statedOutputs(psbt)
    .slice(0, MAX_HINTED_INPUTS)
    .some(
      ({ output }, index) => output && ownership.byHint(output.script, originsOf(psbt.inputs[index] ?? [], 'input')),
    );
}

async function routePsbt(app: App, reader: Reader, psbt: Psbt): Promise<Route> {
  const txid = txidOf(psbt.tx);
  const wallets = await listWallets(reader);
  for (const { record, wallet } of wallets) {
    const walletId = record.id;
    const payment = (await listPayments(reader, walletId)).find(
      (known) => known.txid === txid && !known.blocked && !known.deleted,
    );
    if (payment) return { to: 'payment', walletId, id: payment.id };
    const proof = (await listProofs(reader, walletId)).find((known) => formSpentBy(wallet, known, psbt.tx));
    if (proof) return { to: 'proof', walletId, id: proof.id };
  }
  const walletIds: string[] = [];
  for (const stored of wallets) if (await spendsFrom(app, reader, stored, psbt)) walletIds.push(stored.record.id);
  return { to: 'new-payment', walletIds };
}

export async function route(app: App, content: Uint8Array): Promise<Route> {
  const found = detect(content);
  switch (found.kind) {
    case 'psbt':
    case 'transaction': {
      const psbt = readPsbt(found.bytes);
      return app.store.read((reader) => routePsbt(app, reader, psbt));
    }
    case 'uri':
    case 'address':
      return { to: 'send', text: found.text };
    default:
      return { to: found.kind };
  }
}
