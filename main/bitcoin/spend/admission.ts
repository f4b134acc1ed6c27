import { formatFeeRate, formatSats, groupDigits } from '../../../shared/amounts';
import type { Finding } from '../../../shared/findings';
import { outbiddingFeeSats } from './costs';
import { ancestry, feeSatsFor, type Mempool } from './fees';
import { clusterOf, type Displaced, descendants, displacedBy, type MempoolView, totalsOf } from './mempool';

/** A transaction that is yet to be offered to a node. */
export interface Candidate {
  version: number;
  inputs: readonly string[];
  /** The worst case when signed. */
  vsize: number;
  feeSats: number | null;
}

export interface Minimums {
  relaySatPerKvb: number;
  incrementalSatPerKvb: number;
}

/** BIP-431's version, whose families are held to one parent and one small child. */
export const RESTRICTED_VERSION = 3;
const RESTRICTED_VSIZE = { alone: 10_000, child: 1000 };
/** Before clusters, one more child may hang directly from a family's only root, if it is no larger than this. */
const CARVE_OUT_VSIZE = 10_000;
const MAX_EVICTED = 100;
/** Signatures often come out a byte shorter than the worst case, and a fee that was set for that must not warn. */
const LIKELY_SIZE = 0.98;

const WAIT = 'Wait for a block, or choose confirmed coins.';

function refusal(code: string, why: string): Finding[] {
  return [{ code, severity: 'warn', message: `The node would refuse this transaction: ${why}` }];
}

function restrictedFindings({ version, vsize }: Candidate, parents: readonly string[], rest: Mempool): Finding[] {
  const restricted = version === RESTRICTED_VERSION;
  const versions = parents.flatMap((txid) => rest.get(txid)?.version ?? []);
  if (versions.some((other) => (other === RESTRICTED_VERSION) !== restricted)) {
    return refusal(
      'chain-too-long',
      `version 3 transactions and others may not spend each other's unconfirmed coins. ${WAIT}`,
    );
  }
  if (!restricted) return [];
  const limit = RESTRICTED_VSIZE[parents.length > 0 ? 'child' : 'alone'];
  if (vsize > limit) {
    const kind = parents.length > 0 ? 'the child of an unconfirmed version 3 transaction' : 'a version 3 transaction';
    const why = `${kind} may be at most ${groupDigits(limit)} vB, and this one may reach ${groupDigits(vsize)}. Use fewer coins or recipients, or wait for a block.`;
    return refusal('too-large', why);
  }
  if (clusterOf(parents, rest).size <= 1) return [];
  return refusal('chain-too-long', `an unconfirmed version 3 family may hold only one parent and one child. ${WAIT}`);
}

function familyFindings({ vsize }: Candidate, parents: readonly string[], rest: Mempool, view: MempoolView): Finding[] {
  const { limits } = view;
  const ancestors = ancestry(parents, rest);
  const spare = limits.of === 'lineage' && ancestors.size === 1 && vsize <= CARVE_OUT_VSIZE ? 1 : 0;
  const families =
    limits.of === 'cluster'
      ? [clusterOf(parents, rest)]
      : [ancestors, ...[...ancestors.keys()].map((txid) => descendants([txid], rest))];
  for (const family of families) {
    if (family.size + 1 > limits.count + spare) {
      const why = `it would join ${groupDigits(family.size)} unconfirmed transactions, and the node allows ${limits.count} in all.`;
      return refusal('chain-too-long', `${why} ${WAIT}`);
    }
    const totalVsize = totalsOf(family.values()).vsize + vsize;
    if (family.size > 0 && totalVsize > limits.vsize + spare * CARVE_OUT_VSIZE) {
      const why = `with the unconfirmed transactions that it joins it would take ${groupDigits(totalVsize)} vB, and the node allows ${groupDigits(limits.vsize)}.`;
      return refusal('chain-too-long', `${why} ${WAIT}`);
    }
  }
  return [];
}

function whyNoReplacement(
  { vsize, feeSats }: Candidate,
  parents: readonly string[],
  { rivals, evicted, ...outbid }: Displaced,
  { waiting, limits }: MempoolView,
  minimums: Minimums | null,
): string | null {
  if (parents.some((txid) => evicted.has(txid))) return 'it spends from a transaction that it also replaces.';
  if (limits.optInOnly) {
    const signals = (txid: string): boolean => [...ancestry([txid], waiting).values()].some(({ final }) => !final);
    if (!rivals.every(signals)) return 'the waiting transaction does not signal that it may be replaced. Wait for it.';
  }
  if ((limits.of === 'cluster' ? rivals.length : evicted.size) > MAX_EVICTED) {
    return `it would push out more than ${MAX_EVICTED} transactions. Wait for a block.`;
  }
  const known = new Set(rivals.flatMap((txid) => waiting.get(txid)?.parents ?? []));
  if (limits.of === 'lineage' && parents.some((txid) => !known.has(txid))) {
    return `a replacement may bring in no new unconfirmed coin. ${WAIT}`;
  }
  const size = Math.floor(vsize * LIKELY_SIZE);
  const incrementalSatPerKvb = minimums?.incrementalSatPerKvb ?? 1;
  const neededSats = outbiddingFeeSats({ ...outbid, incrementalSatPerKvb }, size, parents);
  if (feeSats === null || feeSats >= neededSats) return null;
  return `to replace what waits with the same coins, it needs a fee of at least ${formatSats(neededSats)}. Speed it up.`;
}

/** What a node would say to the candidate as its mempool stands, so that it is known before anyone signs. */
export function admissionFindings(candidate: Candidate, view: MempoolView, minimums: Minimums | null): Finding[] {
  const displaced = displacedBy(candidate.inputs, view);
  const parents = [...new Set(candidate.inputs.map((input) => input.slice(0, 64)))].filter((txid) =>
    view.waiting.has(txid),
  );
  const rest = new Map(parents.length > 0 ? view.waiting : []);
  for (const txid of displaced.evicted.keys()) rest.delete(txid);
  const findings = restrictedFindings(candidate, parents, rest);
  if (findings.length === 0) findings.push(...familyFindings(candidate, parents, rest, view));

  const why = displaced.rivals.length > 0 && whyNoReplacement(candidate, parents, displaced, view, minimums);
  if (why) findings.push(...refusal('replacement-refused', why));
  const { feeSats, vsize } = candidate;
  if (minimums && feeSats !== null && feeSats < feeSatsFor(Math.floor(vsize * LIKELY_SIZE), minimums.relaySatPerKvb)) {
    const least = formatFeeRate(minimums.relaySatPerKvb / 1000);
    findings.push(...refusal('fee-too-low', `it takes nothing under ${least} at present. Speed it up.`));
  }
  return findings;
}
