import { groupDigits } from '../../../shared/amounts';
import type { Finding } from '../../../shared/findings';
import type { SpendPath } from '../../../shared/policy';
import { describeBlocks, SECONDS_PER_BLOCK } from '../../../shared/policy-words';
import { count, utcMinute } from '../../../shared/words';
import { enforcesLocktime, hasLock, LOCKTIME_THRESHOLD, relativeLockOf, signalsRbf } from '../transaction/locks';
import type { Transaction } from '../transaction/transaction';
import type { Knowledge } from './knowledge';

type Tip = NonNullable<Knowledge['tip']>;

function blocksUntil(time: number, tip: Tip): number {
  return Math.ceil((time - (tip.medianTime ?? Date.now() / 1000)) / SECONDS_PER_BLOCK);
}

/** How many blocks must come before the next one may hold the transaction; estimated where a lock is a time. */
function blocksToWait(tx: Transaction, tip: Tip, knowledge: Knowledge): number {
  let blocks = 0;
  if (enforcesLocktime(tx)) {
    blocks = tx.locktime < LOCKTIME_THRESHOLD ? tx.locktime - tip.height : blocksUntil(tx.locktime + 1, tip);
  }
  for (const { txid, sequence } of tx.inputs) {
    const lock = relativeLockOf(tx.version, sequence);
    if (!lock) continue;
    const { confirmations = 0, time = null } = knowledge.transaction(txid) ?? {};
    if ('blocks' in lock) blocks = Math.max(blocks, lock.blocks - confirmations);
    else if (time === null || confirmations === 0)
      blocks = Math.max(blocks, Math.ceil(lock.seconds / SECONDS_PER_BLOCK));
    else blocks = Math.max(blocks, blocksUntil(time + lock.seconds, tip));
  }
  return blocks;
}

/** With no chain to compare them to, the locks themselves. */
function describeLocks(tx: Transaction): string[] {
  const locks: string[] = [];
  if (enforcesLocktime(tx)) {
    const date = utcMinute(tx.locktime * 1000);
    locks.push(tx.locktime < LOCKTIME_THRESHOLD ? `after block ${groupDigits(tx.locktime)}` : `after ${date}`);
  }
  const age = tx.inputs.reduce((most, { sequence }) => {
    const lock = relativeLockOf(tx.version, sequence) ?? { blocks: 0 };
    return Math.max(most, 'blocks' in lock ? lock.blocks : Math.ceil(lock.seconds / SECONDS_PER_BLOCK));
  }, 0);
  if (age > 0) locks.push(`once its coins are ${blocksText(age)} old`);
  return locks;
}

function blocksText(blocks: number): string {
  return `${count(blocks, 'block')} (${describeBlocks(blocks)})`;
}

function lockFindings(tx: Transaction, path: SpendPath, knowledge: Knowledge): Finding[] {
  const { tip } = knowledge;
  if (!tip) {
    const locks = describeLocks(tx);
    return locks.length === 0
      ? []
      : [
          {
            code: 'locktime',
            severity: 'info',
            message: `This payment can only be broadcast ${locks.join(', and ')}.`,
          },
        ];
  }
  const blocks = blocksToWait(tx, tip, knowledge);
  if (blocks <= 0) return [];
  const when = `in ${blocksText(blocks)}, once the chain reaches block ${groupDigits(tip.height + blocks)}`;
  if (!hasLock(path))
    return [
      { code: 'locktime', severity: 'info', message: `This payment has a time lock. It can be broadcast ${when}.` },
    ];
  const message = `This way of spending is not open yet. It opens ${when}. You can gather the signatures now, and broadcast then.`;
  return [{ code: 'path-not-open', severity: 'warn', message }];
}

export function timingFindings(tx: Transaction, path: SpendPath, knowledge: Knowledge): Finding[] {
  const findings = lockFindings(tx, path, knowledge);
  if (!signalsRbf(tx)) {
    const message =
      'This payment does not signal that it may be replaced, so some nodes will refuse to speed it up or cancel it.';
    findings.push({ code: 'not-replaceable', severity: 'info', message });
  }
  return findings;
}
