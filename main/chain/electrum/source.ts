import type { Finding } from '../../../shared/findings';
import type { ChainSource, OpenOptions } from '../source';
import { broadcast } from './broadcast';
import { feeEstimates } from './fees';
import type { ServerPool } from './pool';
import { ruledOut } from './ruled-out';
import { serverFindings } from './server';
import { watchByServer } from './watch';

/** Blocks have never come this far apart, so a server whose last one is older is behind, or is holding them back. */
const STALE_SECONDS = 24 * 60 * 60;

export async function electrumSource(pool: ServerPool, options: OpenOptions): Promise<ChainSource> {
  const { session, tip: last } = await pool.open(options);
  const { time, ...tip } = last;
  const { server } = session.client;
  return {
    tip,
    catchingUp: pool.network !== 'regtest' && Date.now() / 1000 - time > STALE_SECONDS,
    async describe() {
      const givenUp = pool
        .problems()
        .map(({ message }): Finding => ({ code: 'server-set-aside', severity: 'warn', message }));
      const findings = [...serverFindings(server), ...givenUp];
      return { address: server.url, software: session.software, progress: null, pruneHeight: null, findings };
    },
    watch: async (wallet, task) => watchByServer(session, wallet, task),
    // Whole histories cost a server no more than parts, so no date need be placed.
    heightBefore: async () => 0,
    fees: () => feeEstimates(session),
    broadcast: (transaction) => broadcast(pool, session, transaction),
    setAside: (problem) => pool.setAside(session, problem),
    ruledOut: (_, transactions) => ruledOut(session, transactions),
  };
}
