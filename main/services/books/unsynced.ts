import type { Finding } from '../../../shared/findings';
import type { Reader } from '../../store/records';
import { readSummary } from '../sync/records';
import type { WalletRecord } from '../wallets/record';

const SAME_MOMENT_MS = 60_000;

/** A wallet that was set up here, and not imported, was born when it was stored. */
function isNew({ birthday, createdAt }: WalletRecord): boolean {
  return birthday !== null && 'time' in birthday && Math.abs(createdAt - birthday.time * 1000) < SAME_MOMENT_MS;
}

/** Says so when an address that looks fresh may have been paid before. */
export async function unsyncedFindings(reader: Reader, record: WalletRecord): Promise<Finding[]> {
  const { scan, nodeCatchingUp } = await readSummary(reader, record.id);
  if (isNew(record) || (scan === 'done' && !nodeCatchingUp)) return [];
  const cause =
    scan === 'coins-only'
      ? "The node has pruned part of this wallet's history"
      : "The search for this wallet's history has not finished";
  const message = `${cause}, so this address may have been used before. Money sent to it is safe, but less private.`;
  return [{ code: 'not-synced', severity: 'warn', message }];
}
