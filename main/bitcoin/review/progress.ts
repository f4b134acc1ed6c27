import { fewestSigners } from '../../../shared/fewest-signers';
import type { Finding } from '../../../shared/findings';
import type { SpendPath } from '../../../shared/policy';
import { allowsPath } from '../transaction/locks';
import { holdersOf, type Satisfaction, type Wallet } from '../wallet';
import type { Gathering } from './gathering';
import { cosignerNamed, inputsNamed } from './words';

/** How far signing has come on one spending path. */
export interface Progress {
  path: SpendPath;
  /** The path's keys whose signatures verify on every input of ours. */
  signed: number[];
  /** For each key that has signed only some inputs, those that it has not. */
  partly: Map<number, number[]>;
  signaturesMissing: number;
  /** For every input, ours or not; null while it lacks signatures. */
  satisfactions: (Satisfaction | null)[];
}

export function keysOfPath(path: SpendPath): number[] {
  return [...new Set(path.groups.flatMap((group) => group.keyIndexes))].sort((a, b) => a - b);
}

function progressOn(wallet: Wallet, gathering: Gathering, path: SpendPath): Progress {
  const lacking = new Map(keysOfPath(path).map((keyIndex): [number, number[]] => [keyIndex, []]));
  let ownCount = 0;
  let unsatisfied = 0;
  const satisfactions = gathering.own.map((input, index) => {
    if (!input) return gathering.foreign[index] ?? null;
    ownCount++;
    for (const slot of wallet.signersOf(input.output, path.index)) {
      if (input.in(slot)) continue;
      const shares = gathering.rounds.sessionFor(index, slot)?.shares;
      for (const [at, { keyIndex }] of holdersOf(slot.key).entries()) {
        const indexes = lacking.get(keyIndex);
        if (indexes && indexes.at(-1) !== index && !shares?.[at]) indexes.push(index);
      }
    }
    const satisfaction = input.count > 0 ? wallet.satisfy(input.output, path.index, input.lookup) : null;
    if (!satisfaction) unsatisfied++;
    return satisfaction;
  });
  const signed = [...lacking].flatMap(([keyIndex, indexes]) =>
    ownCount > 0 && indexes.length === 0 ? [keyIndex] : [],
  );
  const partly = new Map([...lacking].filter(([, indexes]) => indexes.length > 0 && indexes.length < ownCount));
  const short = fewestSigners(path.groups, signed).count;
  return { path, signed, partly, signaturesMissing: unsatisfied > 0 ? Math.max(short, 1) : 0, satisfactions };
}

export function allowedPaths(wallet: Wallet, gathering: Gathering): SpendPath[] {
  const { tx } = gathering.sighasher;
  const sequences = [...new Set(tx.inputs.filter((_, index) => gathering.own[index]).map((input) => input.sequence))];
  return wallet.paths.filter((path) => sequences.every((sequence) => allowsPath(tx, sequence, path)));
}

/**
 * The path that the payment follows; null if its sequences and locktime allow none. A finished path wins, since
 * anyone who holds those signatures can broadcast; then the one chosen when it was built. A PSBT made elsewhere
 * names none, so it is told from who has signed, and from a relative lock, which nobody sets without meaning to.
 * `forMusig` is whether it names MuSig2's participants, which one that is meant for a script leaves out.
 */
export function choosePath(
  wallet: Wallet,
  gathering: Gathering,
  chosenIndex: number | null,
  forMusig = false,
): Progress | null {
  const allowed = allowedPaths(wallet, gathering);
  const chosen = allowed.find((path) => path.index === chosenIndex);
  const unsigned = gathering.own.every((input) => !input?.count);
  const ranked = (chosen && unsigned ? [chosen] : allowed).map((path) => {
    const progress = progressOn(wallet, gathering, path);
    const finished = progress.signaturesMissing === 0;
    const delay = finished ? 0 : (path.olderBlocks ?? path.olderSeconds ?? 0);
    const signers = finished ? 0 : progress.signed.length + progress.partly.size;
    return {
      progress,
      rank: [
        Number(finished),
        Number(path === chosen),
        Number(Boolean(path.musig2) && gathering.rounds.begun),
        signers,
        delay,
        Number(Boolean(path.musig2) === forMusig),
        -wallet.inputWeight(path.index),
      ],
    };
  });
  ranked.sort((a, b) => b.rank.map((value, at) => value - (a.rank[at] ?? 0)).find((gap) => gap !== 0) ?? 0);
  return ranked[0]?.progress ?? null;
}

/** A cosigner who signed only some inputs is not credited, and the review says so. */
export function progressFindings(
  { partly, signaturesMissing }: Progress,
  wallet: Wallet,
  names: readonly string[],
): Finding[] {
  if (signaturesMissing === 0) return [];
  return [...partly].map(([keyIndex, indexes]) => ({
    code: 'partly-signed',
    severity: 'info',
    message: `${cosignerNamed(wallet, names, keyIndex)} has signed only some inputs, and not ${inputsNamed(indexes)}, so does not count yet. Have them sign the whole payment again.`,
  }));
}
