import type { Review } from '../../../shared/api/payments';
import { must, QuorateError } from '../../../shared/errors';
import { approve } from '../../bitcoin/review/approve';
import { harvestFindings } from '../../bitcoin/review/returned';
import type { Signer, SignerReply } from '../../signers/signer';
import type { Writer } from '../../store/records';
import type { App } from '../context';
import { markCosigner } from '../wallets/record';
import { readReply } from './content';
import { approvedPayment, type OpenPayment, openPayment, savePayment, withFees } from './open';

/** A new signature shows that its key still works, as a health check would. An old file loaded again does not. */
export async function creditSigners(writer: Writer, { record, judgement }: OpenPayment): Promise<void> {
  for (const keyIndex of new Set(judgement.harvests.flatMap(({ addedBy }) => [...addedBy]))) {
    await markCosigner(writer, record.walletId, keyIndex, 'checkedAt');
  }
}

/** The stored payment is read, merged and written under one lock, so two processes at once lose no signature. */
async function merge(app: App, id: string, reply: SignerReply): Promise<OpenPayment> {
  const returned = readReply(reply);
  const opened = await app.store.write(async (writer) => {
    const merged = await openPayment(app, writer, id, [returned]);
    approve(merged.judgement);
    await savePayment(writer, merged);
    await creditSigners(writer, merged);
    return merged;
  });
  app.emit({ type: 'changed', topic: 'payments' });
  return opened;
}

export async function addSignatures(app: App, id: string, content: Uint8Array): Promise<Review> {
  const { review, judgement } = await withFees(app, () => merge(app, id, content));
  return { ...review, findings: review.findings.concat(judgement.harvests.flatMap(harvestFindings)) };
}

/** The software key of this name. Seeds and word lists load only now, which every other command is spared. */
export async function storedSigner(app: App, name: string): Promise<Signer> {
  const [{ softwareMaster }, { softwareSigner }] = await Promise.all([
    import('../keys/software'),
    import('../../signers/software'),
  ]);
  return softwareSigner(name, await app.store.read((reader) => softwareMaster(reader, name)));
}

export function noSignatures(): QuorateError {
  return new QuorateError(
    'no-signatures',
    "The signer gave no signature. Check that it holds one of this wallet's keys, and knows the wallet.",
  );
}

/** The signer may take minutes, so it runs outside any transaction, and its reply is verified like any other. */
export async function signPayment(app: App, id: string, signer: Signer): Promise<Review> {
  const { review, judgement } = await merge(app, id, await signer.sign(await approvedPayment(app, id)));
  if (must(judgement.harvests[0]).valid === 0) throw noSignatures();
  return { ...review, findings: review.findings.concat(judgement.harvests.flatMap(harvestFindings)) };
}
