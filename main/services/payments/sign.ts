import type { Review } from '../../../shared/api/payments';
import { must, QuorateError } from '../../../shared/errors';
import { type Approved, approve } from '../../bitcoin/review/approve';
import type { Returned } from '../../bitcoin/review/gathering';
import { harvestFindings } from '../../bitcoin/review/returned';
import type { Signer, SignerReply } from '../../signers/signer';
import type { Writer } from '../../store/records';
import type { App } from '../context';
import { markCosigner } from '../wallets/record';
import { readReply } from './content';
import {
  afterAskingNode,
  checkApproved,
  freshPayment,
  type OpenPayment,
  openPayment,
  releasePayment,
  savePayment,
} from './open';

/** A new signature shows that its key still works, as a health check would. An old file loaded again does not. */
export async function creditSigners(writer: Writer, { record, judgement }: OpenPayment): Promise<void> {
  for (const keyIndex of new Set(judgement.harvests.flatMap(({ addedBy }) => [...addedBy]))) {
    await markCosigner(writer, record.walletId, keyIndex, 'checkedAt');
  }
}

/** The stored payment is read, merged and written under one lock, so two processes at once lose no signature. */
export async function mergeReturned(
  app: App,
  writer: Writer,
  id: string,
  returned: Returned,
  left: boolean,
): Promise<OpenPayment> {
  const merged = await openPayment(app, writer, id, [returned]);
  approve(merged.judgement);
  await savePayment(writer, { ...merged, record: { ...merged.record, left: left || merged.record.left } });
  await creditSigners(writer, merged);
  return merged;
}

async function merge(app: App, id: string, reply: SignerReply, left: boolean): Promise<OpenPayment> {
  const returned = readReply(reply);
  const opened = await app.store.write((writer) => mergeReturned(app, writer, id, returned, left));
  app.emit({ type: 'changed', topic: 'payments' });
  return opened;
}

export async function addSignatures(app: App, id: string, content: Uint8Array): Promise<Review> {
  const { review, judgement } = await afterAskingNode(app, () => merge(app, id, content, true));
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
async function signWith(app: App, id: string, signer: Signer, approved: Approved): Promise<Review> {
  const { review, judgement } = await merge(app, id, await signer.sign(approved), false);
  if (must(judgement.harvests[0]).valid === 0) throw noSignatures();
  return { ...review, findings: review.findings.concat(judgement.harvests.flatMap(harvestFindings)) };
}

/** With a device or another program. */
export async function signPayment(app: App, id: string, signer: Signer): Promise<Review> {
  return signWith(app, id, signer, (await releasePayment(app, id)).approved);
}

export async function signWithStoredKey(app: App, id: string, name: string): Promise<Review> {
  return signWith(app, id, await storedSigner(app, name), checkApproved(app, await freshPayment(app, id)));
}
