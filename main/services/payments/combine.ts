import type { paymentMethods, Review } from '../../../shared/api/payments';
import type { Network } from '../../../shared/networks';
import { unnamedCosigner } from '../../../shared/policy-words';
import type { Returned } from '../../bitcoin/review/gathering';
import { offlineKnowledge } from '../../bitcoin/review/knowledge';
import { harvestFindings } from '../../bitcoin/review/returned';
import { reviewPsbt } from '../../bitcoin/review/review';
import { readWalletFile } from '../../formats/wallets/read';
import type { Handlers } from '../context';
import { readPsbt, readReply } from './content';
import { newRecord, withJudgement } from './new-record';
import { placeFinder } from './places';
import { standingAlone } from './standing';
import { viewOf } from './view';

const NO_LABELS = { address: () => '', coin: () => '', contact: () => '' };

/** One at a time, so that only one parsed reply is in memory. */
function* replies(files: readonly Uint8Array[]): Generator<Returned> {
  for (const file of files) yield readReply(file);
}

/** Verifies, merges and finalises with no store and no node. */
export async function combine(
  files: { walletFile: Uint8Array; original: Uint8Array; signed: readonly Uint8Array[] },
  network: Network | undefined,
): Promise<Review & { hex?: string }> {
  const { wallet, cosigners } = readWalletFile(files.walletFile, network);
  const names = wallet.keys.map(
    ({ xpub }, keyIndex) => cosigners.find((cosigner) => cosigner.xpub === xpub)?.name ?? unnamedCosigner(keyIndex),
  );
  const psbt = readPsbt(files.original);
  const knowledge = offlineKnowledge(placeFinder(wallet), names);
  const judgement = await reviewPsbt(wallet, psbt, knowledge, { returned: replies(files.signed) });

  const unstored = newRecord('', { psbt, origin: 'imported' }, () => false);
  const { record, body } = withJudgement(unstored, { finalHex: null, outputLabels: {} }, judgement);
  const idle = judgement.harvests.flatMap((harvest, at) =>
    harvestFindings(harvest).map((finding) => ({ ...finding, message: `Signed file ${at + 1}: ${finding.message}` })),
  );
  const id = record.txid.slice(0, 10);
  const review = viewOf({
    wallet,
    names,
    labels: NO_LABELS,
    record: { ...record, id },
    body,
    standing: standingAlone(id, record.txid, body.summary, body.finalHex !== null),
    findings: judgement.findings.concat(idle),
  });
  return body.finalHex ? { ...review, hex: body.finalHex } : review;
}

export const combineHandler: Handlers<typeof paymentMethods>['payment.combine'] = (app, files) =>
  combine(files, app.namedNetwork);
