import type { Outcome } from '../../../shared/api/payments';
import { type ChainView, type Obstacles, obstaclesOf } from './lineage';

/** One frozen transaction of a payment. */
export interface Version {
  inputs: readonly string[];
  /** False for a cancellation. */
  pays: boolean;
  /** Whether it has, or may have, reached the network. */
  sent: boolean;
  /** When a source last took it from us, in milliseconds since 1970. */
  acceptedAt: number | null;
  /** Its id in the chain or the mempool, if it is there. */
  seenTxid: string | null;
}

export interface Fate extends Obstacles {
  /** `possible`: in neither a block nor the mempool, and nothing confirmed stands in its way. */
  state: 'confirmed' | 'waiting' | 'possible' | 'ruled-out';
}

export type Fated<V extends Version = Version> = V & { fate: Fate };

const UNHINDERED: Obstacles = { rivals: [], missing: [], ruledOutAt: null };

function fateOf({ seenTxid, inputs }: Version, chain: ChainView): Fate {
  const present = seenTxid === null ? undefined : chain.present(seenTxid);
  if (present) return { ...UNHINDERED, state: present.height === null ? 'waiting' : 'confirmed' };
  const obstacles = obstaclesOf(inputs, chain);
  return { ...obstacles, state: obstacles.ruledOutAt === null ? 'possible' : 'ruled-out' };
}

/** A version that was accepted after the last sync is newer than the view, and has pushed the others out. */
function withLatestSend<V extends Version>(versions: Fated<V>[], { syncedAt }: ChainView): Fated<V>[] {
  const [latest] = versions
    .filter(({ acceptedAt }) => acceptedAt !== null && acceptedAt >= syncedAt)
    .sort((a, b) => (b.acceptedAt ?? 0) - (a.acceptedAt ?? 0));
  if (latest?.fate.state !== 'possible') return versions;
  return versions.map((version) => {
    if (version === latest) return { ...version, fate: { ...version.fate, state: 'waiting' } };
    return version.fate.state === 'waiting' ? { ...version, fate: { ...version.fate, state: 'possible' } } : version;
  });
}

export function isAlive({ fate }: Fated): boolean {
  return fate.state === 'waiting' || fate.state === 'possible';
}

function outcomeOf(versions: readonly Fated[]): Outcome {
  const paying = versions.filter(({ pays }) => pays);
  if (paying.some(({ fate }) => fate.state === 'confirmed')) return 'paid';
  if (paying.some(({ fate }) => fate.state === 'waiting')) return 'pending';
  // Where only a cancellation is left, what it cancels is taken to live for as long as it does.
  if (!(paying.length > 0 ? paying : versions).some(isAlive)) return 'void';
  return versions.some((version) => isAlive(version) && version.sent) ? 'unsettled' : 'unsent';
}

/** Where a payment stands: worked out afresh from its versions and the chain, so a reorganisation undoes it. */
export function assess<V extends Version>(
  versions: readonly V[],
  chain: ChainView,
): { versions: Fated<V>[]; outcome: Outcome } {
  const fated = withLatestSend(
    // V8 would give each spread copy a layout of its own, which slows all that reads thousands of them.
    versions.map((version) => Object.assign({}, version, { fate: fateOf(version, chain) })),
    chain,
  );
  return { versions: fated, outcome: outcomeOf(fated) };
}
