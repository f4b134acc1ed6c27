import { z } from 'zod';
import type { Branch } from '../../../shared/policy';
import { collection, type Reader, type Writer } from '../../store/records';

/** For each branch, the first index above all that were handed out or seen in use. */
export type Indexes = Record<Branch, number>;

const INDEXES = collection<Indexes>('wallet-indexes', z.object({ receive: z.number(), change: z.number() }));
const INDEXES_ID = 'next';

export async function nextIndexes(reader: Reader, walletId: string): Promise<Indexes> {
  return (await reader.get(INDEXES, walletId, INDEXES_ID)) ?? { receive: 0, change: 0 };
}

/** Only ever raises them, so that an address is not handed out again when a reorganisation undoes its use. */
export async function advanceIndexes(writer: Writer, walletId: string, next: Partial<Indexes>): Promise<void> {
  const { receive, change } = await nextIndexes(writer, walletId);
  await writer.put(INDEXES, walletId, INDEXES_ID, {
    receive: Math.max(receive, next.receive ?? 0),
    change: Math.max(change, next.change ?? 0),
  });
}

/** Takes the next index. The write's lock keeps another process from taking the same one. */
export async function revealIndex(writer: Writer, walletId: string, branch: Branch): Promise<number> {
  const next = await nextIndexes(writer, walletId);
  await writer.put(INDEXES, walletId, INDEXES_ID, { ...next, [branch]: next[branch] + 1 });
  return next[branch];
}
