import { parentPort, workerData } from 'node:worker_threads';
import { searchLane } from '../../../bitcoin/spend/nonce';
import type { SearchJob } from './txid-search';

const { template, zeros, firstLane, laneStep }: SearchJob = workerData;

// One message for each lane: the nonce, or null so that the search can count its tries.
for (let lane = firstLane, nonce: Uint8Array | null = null; !nonce; lane += laneStep) {
  nonce = searchLane(template, zeros, lane);
  parentPort?.postMessage(nonce);
}
