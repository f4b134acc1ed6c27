import { must } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import type { Verify } from '../curve';
import type { EarlierAttempt, Rounds } from '../musig/rounds';
import { fieldValue, INPUT, type Psbt } from '../psbt/psbt';
import { signedTransaction } from '../psbt/values';
import { Sighasher } from '../transaction/sighash';
import { type Transaction, txidOf } from '../transaction/transaction';
import type { Satisfaction, Wallet } from '../wallet';
import { judgeCost } from './cost';
import { Gathering, type Harvest, type Returned } from './gathering';
import { type JudgedInput, judgeInputs } from './inputs';
import type { Knowledge } from './knowledge';
import { addressFindings } from './lookalike';
import { type JudgedOutput, judgeOutputs } from './outputs';
import { Ownership } from './ownership';
import { allowedPaths, choosePath, progressFindings } from './progress';
import { restate } from './restate';
import { describeRejection, takeReturned } from './returned';
import { roundsFindings } from './rounds';
import { shapeFindings } from './shape';
import { relockFindings, timingFindings } from './timing';
import { tidyFindings } from './words';

declare const judged: unique symbol;

/** What review found. Only `reviewPsbt` makes one, and only `approve` turns one into something to sign or send. */
export interface Judgement {
  readonly [judged]: true;
  wallet: Wallet;
  /** Restated from the descriptor, with every verified signature; or, if it is blocked, exactly as it came. */
  psbt: Psbt;
  txid: string;
  inputs: JudgedInput[];
  outputs: JudgedOutput[];
  feeSats: number | null;
  vsize: number;
  pathIndex: number;
  /** The other paths that its sequences and locktime allow, unless one was chosen. */
  otherPaths: number[];
  /** Key indexes. */
  signed: number[];
  /** Those, and any whose signature does not count on this path or in this attempt, but is not taken back. */
  approvers: number[];
  signaturesMissing: number;
  /** For every input, ours or not; null while it lacks signatures. */
  satisfactions: (Satisfaction | null)[];
  /** Null until every input is satisfied, and for a blocked payment. */
  final: Transaction | null;
  findings: Finding[];
  blocked: boolean;
  /** What each of `returned` held. */
  harvests: Harvest[];
  sighasher: Sighasher;
  rounds: Rounds;
}

export interface ReviewOptions {
  /** The path chosen when the payment was built. */
  pathIndex?: number | null;
  /** Replies from signers. One that is of another transaction, or holds a bad signature, is refused with an error. */
  returned?: Iterable<Returned>;
  /**
   * For a payjoin that we put together as its receiver. It is never told from the amounts: a wallet also seems to gain
   * when the input that burns the fee is the user's own, passed off as a stranger's.
   */
  othersPayFee?: boolean;
  earlierAttempts?: readonly EarlierAttempt[];
  /** Only ever what `verifyBeside` gives. */
  verify?: Verify;
}

const NO_PATH: Finding = {
  code: 'no-path',
  severity: 'block',
  message:
    "Every way of spending this wallet's coins has a time lock, and this payment meets none. Make it again here.",
};

function signatureFindings({ rejections }: Harvest, wallet: Wallet, names: readonly string[]): Finding[] {
  return rejections.flatMap((rejection): Finding[] => {
    const { inputIndex } = rejection;
    const message = `${describeRejection(rejection, wallet, names).what} The PSBT is damaged or was tampered with; ask for a new one.`;
    const codes = rejection.fault === 'sighash' ? ['bad-signature', 'unsafe-sighash'] : ['bad-signature'];
    return codes.map((code) => ({ code, severity: 'block', message, inputIndex }));
  });
}

/** Judges a payment, built here or anywhere else. It believes the descriptor and `knowledge`, and not the PSBT. */
export async function reviewPsbt(
  wallet: Wallet,
  psbt: Psbt,
  knowledge: Knowledge,
  { pathIndex: chosenIndex = null, returned = [], othersPayFee = false, earlierAttempts, verify }: ReviewOptions = {},
): Promise<Judgement> {
  const { names } = knowledge;
  const ownership = new Ownership(wallet, knowledge);
  const { inputs, findings: ofInputs } = await judgeInputs(psbt, ownership, knowledge, wallet.network);
  const { outputs, findings: ofOutputs } = await judgeOutputs(psbt, inputs, ownership, knowledge, wallet.network);

  const sighasher = new Sighasher(
    psbt.tx,
    inputs.map(({ spent }) => spent),
  );
  const gathering = new Gathering(
    sighasher,
    inputs.map(({ own }) => own),
    earlierAttempts,
    verify,
  );
  const ofSignatures = signatureFindings(await gathering.take({ kind: 'psbt', psbt }), wallet, names);
  const harvests: Harvest[] = [];
  for (const reply of returned) harvests.push(await takeReturned(gathering, reply, wallet, names));

  const forMusig =
    chosenIndex === null
      ? psbt.inputs.some((fields, index) => inputs[index]?.own && fieldValue(fields, INPUT.musigParticipants))
      : Boolean(wallet.paths[chosenIndex]?.musig2);
  const progress = choosePath(wallet, gathering, chosenIndex, forMusig);
  const path = progress?.path ?? must(wallet.paths[0]);
  const parts = {
    inputs,
    outputs,
    gathering,
    foreign: gathering.foreign,
    othersPayFee,
    inRounds: forMusig || Boolean(path.musig2),
  };
  const {
    feeSats,
    vsize,
    findings: ofCost,
  } = judgeCost(wallet, psbt, parts, path.index, knowledge.feeEstimateSatPerVb);
  const ownAddresses = [...inputs, ...outputs].flatMap(({ own, address }) => (own && address) ?? []);
  const findings = tidyFindings(
    [
      shapeFindings(psbt),
      ofOutputs,
      ofInputs,
      ofSignatures,
      ofCost,
      addressFindings(outputs, ownAddresses, knowledge),
      progress ? progressFindings(progress, wallet, names) : [NO_PATH],
      progress ? roundsFindings(progress, gathering, wallet, names) : [],
      timingFindings(psbt.tx, path, knowledge),
      progress ? relockFindings(path, outputs) : [],
    ].flat(),
  );

  const blocked = findings.some(({ severity }) => severity === 'block');
  const satisfactions = progress?.satisfactions ?? inputs.map(() => null);
  const judgement: Omit<Judgement, typeof judged> = {
    wallet,
    psbt: blocked ? psbt : await restate(wallet, psbt, parts, knowledge),
    txid: txidOf(psbt.tx),
    inputs,
    outputs,
    feeSats,
    vsize,
    pathIndex: path.index,
    otherPaths:
      chosenIndex === null
        ? allowedPaths(wallet, gathering)
            .map(({ index }) => index)
            .filter((index) => index !== path.index)
        : [],
    signed: progress?.signed ?? [],
    approvers: gathering.approvers(),
    signaturesMissing: progress?.signaturesMissing ?? 1,
    satisfactions,
    final: blocked ? null : signedTransaction(psbt.tx, satisfactions),
    findings,
    blocked,
    harvests,
    sighasher,
    rounds: gathering.rounds,
  };
  return judgement as Judgement;
}
