import type { Review } from '../../../shared/api/payments';
import type { Network } from '../../../shared/networks';
import { unnamedCosigner } from '../../../shared/policy-words';
import type { Verify } from '../../bitcoin/curve';
import type { Help } from '../../bitcoin/parallel/jobs';
import { deriveAhead } from '../../bitcoin/parallel/keys-ahead';
import { verifyBeside } from '../../bitcoin/parallel/verify-beside';
import type { Psbt } from '../../bitcoin/psbt/psbt';
import type { Returned } from '../../bitcoin/review/gathering';
import { offlineKnowledge } from '../../bitcoin/review/knowledge';
import { harvestFindings } from '../../bitcoin/review/returned';
import { reviewPsbt } from '../../bitcoin/review/review';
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

type Combined = Review & { hex?: string };

interface Parsed {
  wallet: Wallet;
  names: string[];
  psbt: Psbt;
  signed: Files['signed'];
}

async function reviewOf({ wallet, names, psbt, signed }: Parsed, verify?: Verify): Promise<Combined> {
  const knowledge = offlineKnowledge(placeFinder(wallet), names);
  const judgement = await reviewPsbt(wallet, psbt, knowledge, { returned: replies(signed), verify });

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

/** Verifies, merges and finalises with no store and no node. */
export async function combine(files: Files, network: Network | undefined, help?: Help): Promise<Combined> {
  const { wallet, cosigners } = readWalletFile(files.walletFile, network);
  const names = wallet.keys.map(
    ({ xpub }, keyIndex) => cosigners.find((cosigner) => cosigner.xpub === xpub)?.name ?? unnamedCosigner(keyIndex),
  );
  const parsed = { wallet, names, psbt: readPsbt(files.original), signed: files.signed };
  if (!help) return reviewOf(parsed);
  const ahead = deriveAhead(wallet, parsed.psbt, help);
  try {
    return await verifyBeside(help, (verify) => reviewOf({ ...parsed, wallet: ahead.wallet }, verify));
  } finally {
    ahead.stop();
  }
}
