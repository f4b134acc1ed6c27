import { availableParallelism } from 'node:os';
import { groupDigits } from '../../../../shared/amounts';
import type { Progress } from '../../../../shared/api/events';
import type { Review } from '../../../../shared/api/payments';
import { QuorateError, throwIfCancelled } from '../../../../shared/errors';
import { NONCES_PER_LANE, type NonceTemplate, nonceTemplate, withNonce } from '../../../bitcoin/spend/nonce';
import { isDataScript } from '../../../bitcoin/transaction/script';
import type { App, Call } from '../../context';
import { widenWatch } from '../../sync/sync';
import { startWorker } from '../../workers';
import { askNode } from '../mempool';
import { assemble, type Draft, keep } from './assemble';
import { type Funds, loadFunds } from './funds';

export interface SearchJob {
  template: NonceTemplate;
  zeros: number;
  firstLane: number;
  laneStep: number;
}

const REPORT_EVERY_MS = 500;
const SPANS: [name: string, seconds: number][] = [
  ['years', 31_557_600],
  ['days', 86_400],
  ['hours', 3600],
  ['minutes', 60],
];

/** Each try is as likely to win as the first, so the expected wait never gets shorter, and there is no fraction. */
function progressOf(zeros: number, tries: number, elapsedMs: number): Progress {
  const perSecond = Math.max(1, Math.round((tries * 1000) / elapsedMs));
  const seconds = 16 ** zeros / perSecond;
  const [name, span] = SPANS.find(([, each]) => seconds >= 2 * each) ?? ['seconds', 1];
  const expected = `${groupDigits(Math.max(2, Math.round(seconds / span)))} ${name}`;
  return { message: `Searching for a txid: ${groupDigits(perSecond)} tries a second, expected time about ${expected}` };
}

async function searchNonce(template: NonceTemplate, zeros: number, call: Call): Promise<Uint8Array> {
  throwIfCancelled(call.signal);
  const laneStep = availableParallelism();
  const workers = Array.from({ length: laneStep }, (_, firstLane) =>
    startWorker('txid', { template, zeros, firstLane, laneStep } satisfies SearchJob),
  );
  const startedAt = performance.now();
  let reportedAt = Number.NEGATIVE_INFINITY;
  let tries = 0;
  try {
    return await new Promise<Uint8Array>((resolve, reject) => {
      const cancel = (): void =>
        reject(new QuorateError('cancelled', 'The txid search was stopped. No payment was made.'));
      call.signal.addEventListener('abort', cancel, { once: true });
      for (const worker of workers) {
        worker.on('error', reject).on('message', (nonce: Uint8Array | null) => {
          if (nonce) return resolve(nonce);
          tries += NONCES_PER_LANE;
          if (performance.now() - reportedAt < REPORT_EVERY_MS) return;
          reportedAt = performance.now();
          call.progress(progressOf(zeros, tries, reportedAt - startedAt));
        });
      }
    });
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}

/** The search may take hours, so it runs between two transactions of the store, and the second checks the coins again. */
export async function draftWithZeros(
  app: App,
  walletRef: string,
  decide: (funds: Funds) => Draft,
  zeros: number,
  call: Call,
): Promise<Review> {
  await askNode(app);
  const { before, draft, psbt } = await app.store.write(async (writer) => {
    const funds = await loadFunds(app, writer, walletRef);
    if (funds.wallet.scriptType.startsWith('p2sh')) {
      const message =
        "Signing changes the txid of this wallet's P2SH inputs, so the zeros would be lost. Leave the txid search out.";
      throw new QuorateError('txid-not-fixed', message);
    }
    const planned = decide(funds);
    return { before: funds, draft: planned, psbt: await assemble(writer, funds, planned) };
  });
  const dataIndex = psbt.tx.outputs.findIndex(({ script }) => isDataScript(script));
  const nonce = await searchNonce(nonceTemplate(psbt.tx, dataIndex), zeros, call);

  const walletId = before.record.id;
  const review = await app.store.write(async (writer) => {
    const { chain, held } = await loadFunds(app, writer, walletId);
    const taken = (outpoint: string): boolean =>
      !chain.coins.has(outpoint) || (held.has(outpoint) && !before.held.has(outpoint));
    if (draft.plan.coins.some(({ outpoint }) => taken(outpoint))) {
      throw new QuorateError('coin-taken', 'Another payment took one of the coins during the search. Start it again.');
    }
    return keep(app, writer, walletId, draft, { ...psbt, tx: withNonce(psbt.tx, dataIndex, nonce) });
  });
  await widenWatch(app, walletId);
  return review;
}
