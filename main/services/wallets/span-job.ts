/** A long run of scripts, shared between threads in chunks. */
import { must } from '../../../shared/errors';
import type { Network } from '../../../shared/networks';
import type { Branch, Place } from '../../../shared/policy';
import type { Wallet } from '../../bitcoin/wallet';

/** `count` addresses of one branch, starting at index `from`. */
export interface Span {
  branch: Branch;
  from: number;
  count: number;
}

export interface SpanJob {
  descriptor: string;
  network: Network;
  chunks: Span[];
  /** The same at every index of a wallet. */
  scriptBytes: number;
  /** Shared. Each chunk has room for `CHUNK_SIZE` scripts. */
  scripts: Uint8Array;
  /** Shared. One state for each chunk. */
  states: Int32Array;
}

export const CHUNK_SIZE = 32;
export const STATE = { free: 0, taken: 1, filled: 2 };

export function chunksOf(spans: readonly Span[]): Span[] {
  return spans.flatMap(({ branch, from, count }) =>
    Array.from({ length: Math.ceil(count / CHUNK_SIZE) }, (_, at) => {
      const offset = at * CHUNK_SIZE;
      return { branch, from: from + offset, count: Math.min(CHUNK_SIZE, count - offset) };
    }),
  );
}

export function placesOf({ branch, from, count }: Span): Place[] {
  return Array.from({ length: count }, (_, at) => ({ branch, index: from + at }));
}

export function newJob(wallet: Wallet, chunks: Span[]): SpanJob {
  const { descriptor, network } = wallet;
  const scriptBytes = wallet.scriptAt({ branch: 'receive', index: 0 }).length;
  const scripts = new Uint8Array(new SharedArrayBuffer(chunks.length * CHUNK_SIZE * scriptBytes));
  const states = new Int32Array(new SharedArrayBuffer(chunks.length * Int32Array.BYTES_PER_ELEMENT));
  return { descriptor, network, chunks, scriptBytes, scripts, states };
}

/** Takes a chunk if it is free, and gives the state that it had. */
export function take({ states }: SpanJob, chunk: number): number {
  return Atomics.compareExchange(states, chunk, STATE.free, STATE.taken);
}

export function slotOf({ scripts, scriptBytes }: SpanJob, chunk: number, at: number): Uint8Array {
  const start = (chunk * CHUNK_SIZE + at) * scriptBytes;
  return scripts.subarray(start, start + scriptBytes);
}

/** A helper's share: it works from the last chunk, towards the main thread. */
export function fillFromTheEnd(job: SpanJob, wallet: Wallet): void {
  for (let chunk = job.chunks.length - 1; chunk >= 0; chunk--) {
    if (take(job, chunk) !== STATE.free) continue;
    for (const [at, place] of placesOf(must(job.chunks[chunk])).entries())
      slotOf(job, chunk, at).set(wallet.scriptAt(place));
    Atomics.store(job.states, chunk, STATE.filled);
  }
}
