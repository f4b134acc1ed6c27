import { groupDigits, totalSats } from '../../../shared/amounts';
import type { Balance } from '../../../shared/api/chain';
import type { Finding } from '../../../shared/findings';
import type { App } from '../context';
import { type Birthday, loadWallet } from '../wallets/record';
import { replacedFindings } from '../wallets/replaced';
import type { Holdings } from './holdings';
import { type ChainSummary, readSummary } from './records';
import { scanProgressOf } from './runs';
import { isImmature } from './state';

type Totals = Pick<ChainSummary, 'minedSats' | 'unconfirmedSats' | 'young' | 'pending' | 'lastUsed'>;

export function totalsOf({ coins, unconfirmed, lastUsed }: Holdings, tip: ChainSummary['tip']): Totals {
  const pending = unconfirmed.map(({ txid }) => txid);
  const totals: Totals = { minedSats: 0, unconfirmedSats: 0, young: [], pending, lastUsed };
  for (const coin of coins.values()) {
    totals[coin.height === null ? 'unconfirmedSats' : 'minedSats'] += coin.sats;
    if (coin.height !== null && isImmature({ tip }, coin)) totals.young.push({ height: coin.height, sats: coin.sats });
  }
  return totals;
}

function findingsOf({ scan, scannedFrom, nodeCatchingUp, tip }: ChainSummary, birthday: Birthday): Finding[] {
  const findings: Finding[] = [];
  const warn = (code: string, message: string): void => void findings.push({ code, severity: 'warn', message });
  if (scan === 'coins-only') {
    warn(
      'history-incomplete',
      `The node has pruned the blocks before ${groupDigits(scannedFrom)}, so the history before then is incomplete. ` +
        'Every coin was found, and the balance is right. For the whole history, connect to a node that does not prune.',
    );
  }
  if (nodeCatchingUp) {
    warn('node-catching-up', 'The node is still catching up with the chain, so recent payments may be missing.');
  } else if (tip && birthday && 'height' in birthday && birthday.height > tip.height + 1) {
    warn(
      'birthday-ahead',
      `This wallet was said to start at block ${groupDigits(birthday.height)}, which the chain has not reached. ` +
        'If it has been paid before, scan again from an earlier date.',
    );
  }
  return findings;
}

/** From one small record, however long the history is. */
export async function walletBalance(app: App, ref: string): Promise<Balance> {
  const { record, summary, stranded } = await app.store.read(async (reader) => {
    const { record } = await loadWallet(reader, ref);
    const summary = await readSummary(reader, record.id);
    const funded = summary.minedSats + summary.unconfirmedSats > 0;
    return { record, summary, stranded: funded ? await replacedFindings(reader, record, 'money') : [] };
  });
  const immature = summary.young.filter(({ height }) => isImmature(summary, { coinbase: true, height }));
  const immatureSats = totalSats(immature);
  const scanProgress = scanProgressOf(app, record.id);
  return {
    height: summary.tip?.height ?? null,
    confirmedSats: summary.minedSats - immatureSats,
    unconfirmedSats: summary.unconfirmedSats,
    immatureSats,
    syncedAt: summary.syncedAt,
    scan: scanProgress === null ? summary.scan : 'running',
    scanProgress,
    gap: summary.gap,
    problem: scanProgress === null ? summary.problem : null,
    findings: [...stranded, ...findingsOf(summary, record.birthday)],
  };
}
