import type { Review } from '../../../shared/api/payments';
import type { Network } from '../../../shared/networks';
import { unnamedCosigner } from '../../../shared/policy-words';
import { closeLot, type Lot } from '../../bitcoin/lots';
import type { Psbt } from '../../bitcoin/psbt/psbt';
import { foreseeKeys, foreseeSignatures } from '../../bitcoin/review/foresee';
import type { Returned } from '../../bitcoin/review/gathering';
import { offlineKnowledge } from '../../bitcoin/review/knowledge';
import { harvestFindings } from '../../bitcoin/review/returned';
import { type Judgement, reviewPsbt } from '../../bitcoin/review/review';
import type { Wallet } from '../../bitcoin/wallet';
import { readWalletFile } from '../../formats/wallets/read';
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

export interface Files {
  walletFile: Uint8Array;
  original: Uint8Array;
  signed: readonly Uint8Array[];
}

/** Hands a lot to another thread. */
type Help = (lot: Lot) => void;

/** Runs `review` while another thread derives the keys, and verifies the signatures, that it is likely to ask for. */
async function withHelp(
  help: Help,
  { wallet, psbt, signed }: { wallet: Wallet; psbt: Psbt; signed: Files['signed'] },
  review: (returned: Returned[]) => Promise<Judgement>,
): Promise<Judgement> {
  const lots = foreseeKeys(wallet, psbt);
  try {
    lots.forEach(help);
    const returned = [...replies(signed)];
    const signatures = foreseeSignatures(
      psbt,
      returned.flatMap((reply) => (reply.kind === 'psbt' ? [reply.psbt] : [])),
    );
    lots.push(signatures);
    help(signatures);
    return await review(returned);
  } finally {
    lots.forEach(closeLot);
  }
}

/** Verifies, merges and finalises with no store and no node. */
export async function combine(
  files: Files,
  network: Network | undefined,
  help?: Help,
): Promise<Review & { hex?: string }> {
  const { wallet, cosigners } = readWalletFile(files.walletFile, network);
  const names = wallet.keys.map(
    ({ xpub }, keyIndex) => cosigners.find((cosigner) => cosigner.xpub === xpub)?.name ?? unnamedCosigner(keyIndex),
  );
  const psbt = readPsbt(files.original);
  const knowledge = offlineKnowledge(placeFinder(wallet), names);
  const judge = (returned: Iterable<Returned>): Promise<Judgement> => reviewPsbt(wallet, psbt, knowledge, { returned });
  const { signed } = files;
  const judgement = await (help ? withHelp(help, { wallet, psbt, signed }, judge) : judge(replies(signed)));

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
