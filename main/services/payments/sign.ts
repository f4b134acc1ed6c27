import type { Review } from '../../../shared/api/payments';
import { must, QuorateError } from '../../../shared/errors';
import { type Approved, approve } from '../../bitcoin/review/approve';
import type { Returned } from '../../bitcoin/review/gathering';
import { harvestFindings } from '../../bitcoin/review/returned';
import { SecretNonces } from '../../signers/secret-nonces';
import type { Signer, SignerReply } from '../../signers/signer';
import type { Writer } from '../../store/records';
import type { App, Resource } from '../context';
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

const SECRET_NONCES: Resource<SecretNonces> = {
  lifetime: 'unlocked',
  open: () => new SecretNonces(),
  close: (nonces) => nonces.wipe(),
};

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

/** The software keys of these names. Seeds and word lists load only now, which every other command is spared. */
export async function storedSigner(app: App, names: readonly string[], nonceOnly = false): Promise<Signer> {
  const [{ softwareMaster }, { softwareSigners }] = await Promise.all([
    import('../keys/software'),
    import('../../signers/software'),
  ]);
  const keys = [];
  for (const name of new Set(names))
    keys.push({ name, master: await app.store.read((reader) => softwareMaster(reader, name)) });
  return softwareSigners(keys, { nonces: app.use(SECRET_NONCES), nonceOnly });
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

/** A finished MuSig2 signature leaves nothing to ask a signer for. */
function finishedInRounds({ review, judgement }: OpenPayment): Review | null {
  if (review.signaturesMissing > 0 || !judgement.wallet.paths[review.pathIndex]?.musig2) return null;
  return { ...review, findings: review.findings.concat(harvestFindings({ valid: 1, added: 0 })) };
}

/** With a device or another program. One that gives MuSig2's last nonce is asked for its share while it is at hand. */
export async function signPayment(app: App, id: string, signer: Signer): Promise<Review> {
  const before = await releasePayment(app, id);
  const review = finishedInRounds(before) ?? (await signWith(app, id, signer, before.approved));
  const turn = before.review.musig;
  const wasLast =
    turn?.round === 1 && review.musig?.round === 2 && review.musig.waitingFor.length === turn.unsigned.length;
  return wasLast ? signWith(app, id, signer, (await releasePayment(app, id)).approved) : review;
}

export async function signWithStoredKeys(app: App, id: string, names: string[], nonceOnly: boolean): Promise<Review> {
  const signer = await storedSigner(app, names, nonceOnly);
  const opened = await freshPayment(app, id);
  const approved = checkApproved(app, opened);
  return finishedInRounds(opened) ?? signWith(app, id, signer, approved);
}
