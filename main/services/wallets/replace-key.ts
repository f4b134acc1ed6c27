import type { z } from 'zod';
import type { WalletView, walletMethods } from '../../../shared/api/wallets';
import { must, QuorateError } from '../../../shared/errors';
import { UNKNOWN_FINGERPRINT } from '../../../shared/policy';
import { plainText } from '../../../shared/text';
import { listWords } from '../../../shared/words';
import { duplicateKey } from '../../bitcoin/descriptor/refusals';
import { withKeyReplaced } from '../../bitcoin/descriptor/replace-key';
import type { App } from '../context';
import { storeWallet } from './add';
import { readCosignerKey } from './drafts';
import { cosignerName, loadWallet, type StoredWallet, saveWallet } from './record';
import { pointOf, replacedKeyFindings, successorOf } from './replaced';

type Input = z.output<(typeof walletMethods)['wallet.replaceKey']['input']>;

function keyIndexOf({ record, wallet }: StoredWallet, old: Input['old']): number {
  const fingerprintOf = (keyIndex: number): string => must(wallet.keys[keyIndex]).fingerprint;
  const all = record.cosigners.map(({ keyIndex }) => keyIndex);
  const found = all.filter((at) => (typeof old === 'number' ? at === old : fingerprintOf(at) === old.toLowerCase()));
  if (found.length === 1) return must(found[0]);
  if (found.length > 1) {
    throw new QuorateError(
      'ambiguous-cosigner',
      `Cosigners ${listWords(found.map(String))} share that fingerprint. Name one by its number, as "wallet show" lists it.`,
    );
  }
  throw new QuorateError(
    'no-such-cosigner',
    `This wallet has no such cosigner. Its fingerprints are ${listWords(all.map(fingerprintOf))}.`,
  );
}

/** Stores the new wallet and marks the old one in one step, so that no old address is handed out unwarned. */
export async function replaceKey(app: App, { wallet: ref, old, cosigner, name }: Input): Promise<WalletView> {
  const view = await app.store.write(async (writer) => {
    const stored = await loadWallet(writer, ref);
    const { record, wallet } = stored;
    const keyIndex = keyIndexOf(stored, old);
    const successor = await successorOf(writer, record);
    if (successor && record.replaced?.keyIndex !== keyIndex) {
      throw new QuorateError(
        'already-replaced',
        `Another key of this wallet was replaced already, and a wallet made from this one would have it again. Replace the second key in "${plainText(successor.name)}".`,
      );
    }
    const { key, ...hint } = readCosignerKey(cosigner.key, wallet.scriptType, app.network);
    const twin = wallet.keys.findIndex(({ xpub }) => pointOf(xpub) === pointOf(key.xpub));
    if (twin >= 0) throw duplicateKey(`${plainText(cosignerName(stored, twin))} has that key already.`);
    if (key.fingerprint !== UNKNOWN_FINGERPRINT && key.fingerprint === wallet.keys[keyIndex]?.fingerprint) {
      throw new QuorateError(
        'same-seed',
        'The new key comes from the same seed as the old one, so whoever has that seed has both. Use a key from new seed words.',
      );
    }
    const next = withKeyReplaced(wallet, keyIndex, key);
    const newcomer = { name: cosigner.name ?? hint.name, device: cosigner.device ?? hint.device };
    const cosigners = next.keys.map(({ xpub }) =>
      xpub === key.xpub ? newcomer : record.cosigners.find((kept) => wallet.keys[kept.keyIndex]?.xpub === xpub),
    );
    const birthday = { time: Math.floor(Date.now() / 1000) };
    const added = await storeWallet(writer, { wallet: next, cosigners, name, birthday });
    await saveWallet(writer, { ...record, replaced: { keyIndex, at: Date.now(), walletId: added.id } });
    const doubts = await replacedKeyFindings(writer, await loadWallet(writer, added.id));
    return { ...added, findings: [...doubts, ...added.findings] };
  });
  app.emit({ type: 'changed', topic: 'wallets' });
  return view;
}
