import { formatSats, groupDigits, totalSats } from '../../../shared/amounts';
import type { Finding } from '../../../shared/findings';
import type { SpendPath } from '../../../shared/policy';
import { BLOCKS_PER_DAY, describeBlocks, SECONDS_PER_BLOCK } from '../../../shared/policy-words';
import { count, utcMinute } from '../../../shared/words';
import { enforcesLocktime, hasLock, LOCKTIME_THRESHOLD, relativeLockOf, signalsRbf } from '../transaction/locks';
import type { Transaction } from '../transaction/transaction';
import type { Knowledge } from './knowledge';
import type { JudgedOutput } from './outputs';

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

function distantFindings(tx: Transaction, knowledge: Knowledge): Finding[] {
  // With no chain a height says nothing, but a date does.
  const byDate = enforcesLocktime(tx) && tx.locktime >= LOCKTIME_THRESHOLD;
  const offline = byDate ? blocksUntil(tx.locktime, { height: 0, medianTime: null }) : 0;
  const blocks = knowledge.tip ? blocksToWait(tx, knowledge.tip, knowledge) : offline;
  if (blocks <= BLOCKS_PER_DAY) return [];
  const message = `This payment cannot confirm for ${describeBlocks(blocks)}. Once signed, anyone with a copy can send it then, unless one of its coins has been spent.`;
  return [{ code: 'distant-locktime', severity: 'warn', message }];
}

/** A relative lock counts from each coin's own block, and change is a new coin. */
export function relockFindings({ olderBlocks, olderSeconds }: SpendPath, outputs: readonly JudgedOutput[]): Finding[] {
  const blocks = olderBlocks ?? Math.ceil((olderSeconds ?? 0) / SECONDS_PER_BLOCK);
  const sats = totalSats(outputs.filter(({ own }) => own));
  if (blocks === 0 || sats === 0) return [];
  const message = `${formatSats(sats)} comes back to this wallet, where these signers cannot spend it for another ${blocksText(blocks)}. To avoid that, move everything to a wallet of your own instead.`;
  return [{ code: 'relocked-change', severity: 'warn', message }];
}

export function timingFindings(tx: Transaction, path: SpendPath, knowledge: Knowledge): Finding[] {
  const findings = [...lockFindings(tx, path, knowledge), ...distantFindings(tx, knowledge)];
  if (!signalsRbf(tx)) {
    const message =
      'This payment does not signal that it may be replaced, so some nodes will refuse to speed it up or cancel it.';
    findings.push({ code: 'not-replaceable', severity: 'info', message });
  }
  return findings;
}
