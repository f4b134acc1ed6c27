import { must, throwIfCancelled } from '../../../shared/errors';
import { BRANCHES, type Branch, type Place } from '../../../shared/policy';
import { scriptToAddress } from '../../bitcoin/address';
import { fillScripts, type Span } from '../../bitcoin/parallel/jobs';
import { abandon, fillCopy, fillNext, isFilled, newSlots, slotAt } from '../../bitcoin/parallel/slots';
import { timeSlice } from '../../bitcoin/time-slice';
import type { Wallet } from '../../bitcoin/wallet';
import { startHelpers } from '../helpers';

/** About a quarter of a second of work. Below it, a thread takes longer to start than it saves. */
const KEYS_WORTH_A_THREAD = 6000;
const MAX_HELPERS = 3;
/** A few milliseconds of work, for which main cannot give way. */
const KEYS_IN_A_CHUNK = 96;

function chunksOf(spans: readonly Span[], size: number): Span[] {
  return spans.flatMap(({ branch, from, count }) =>
    Array.from({ length: Math.ceil(count / size) }, (_, at) => {
      const offset = at * size;
      return { branch, from: from + offset, count: Math.min(size, count - offset) };
    }),
  );
}

type Visit = (place: Place, script: Uint8Array) => void;

/** Derives what the helpers have not, and visits each script in order, giving way to other calls. */
export type VisitScripts = (visit: Visit, signal?: AbortSignal) => Promise<void>;

/** Sets spare cores to a long run of scripts. Main is free until it calls what this gives. */
export function startScripts(wallet: Wallet, spans: readonly Span[], start = startHelpers): VisitScripts {
  const size = Math.ceil(KEYS_IN_A_CHUNK / wallet.keys.length);
  const chunks = chunksOf(spans, size);
  const scriptBytes = chunks.length > 0 ? wallet.outputAt({ branch: 'receive', index: 0 }).script.length : 0;
  const slots = newSlots(chunks.length, size * scriptBytes);
  const keyCount = spans.reduce((sum, { count }) => sum + count * wallet.keys.length, 0);
  const helpers = keyCount >= KEYS_WORTH_A_THREAD ? start(MAX_HELPERS) : null;
  helpers?.help({ kind: 'scripts', descriptor: wallet.descriptor, network: wallet.network, chunks, slots });
  helpers?.dismiss();

  return async (visit, signal) => {
    const fill = fillScripts(wallet, chunks);
    const slice = timeSlice();
    try {
      for (const [at, { branch, from, count }] of chunks.entries()) {
        do {
          if (slice.due()) await slice.rest();
          throwIfCancelled(signal);
        } while (!isFilled(slots, at) && fillNext(slots, fill));
        const slot = isFilled(slots, at) ? slotAt(slots, at) : fillCopy(slots, at, fill);
        for (let step = 0; step < count; step++) {
          visit({ branch, index: from + step }, slot.slice(step * scriptBytes, (step + 1) * scriptBytes));
        }
      }
    } finally {
      abandon(slots);
    }
  };
}

/** The first `count` addresses of each branch. */
export async function firstAddresses(
  wallet: Wallet,
  count: number,
  signal?: AbortSignal,
): Promise<Record<Branch, string[]>> {
  const addresses: Record<Branch, string[]> = { receive: [], change: [] };
  const spans = BRANCHES.map((branch) => ({ branch, from: 0, count }));
  const add = ({ branch }: Place, script: Uint8Array): void => {
    addresses[branch].push(must(scriptToAddress(script, wallet.network)));
  };
  await startScripts(wallet, spans)(add, signal);
  return addresses;
}
