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

/** Visits each script of the spans in order, giving way to other calls, and using spare cores for a long run. */
export async function forEachScript(
  wallet: Wallet,
  spans: readonly Span[],
  visit: (place: Place, script: Uint8Array) => void,
  { signal, start = startHelpers }: { signal?: AbortSignal; start?: typeof startHelpers } = {},
): Promise<void> {
  const size = Math.ceil(KEYS_IN_A_CHUNK / wallet.keys.length);
  const chunks = chunksOf(spans, size);
  if (chunks.length === 0) return;
  const scriptBytes = wallet.outputAt({ branch: 'receive', index: 0 }).script.length;
  const slots = newSlots(chunks.length, size * scriptBytes);
  const keyCount = spans.reduce((sum, { count }) => sum + count * wallet.keys.length, 0);
  const helpers = keyCount >= KEYS_WORTH_A_THREAD ? start(MAX_HELPERS) : null;
  helpers?.help({ kind: 'scripts', descriptor: wallet.descriptor, network: wallet.network, chunks, slots });
  helpers?.dismiss();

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
  await forEachScript(wallet, spans, add, { signal });
  return addresses;
}
