import type { Review } from '../../../shared/api/payments';
import { QuorateError } from '../../../shared/errors';
import { attemptField, LAST_ATTEMPT } from '../../bitcoin/musig/attempt-field';
import { emptyPsbt } from '../../bitcoin/psbt/psbt';
import { approve } from '../../bitcoin/review/approve';
import type { App } from '../context';
import { afterAskingNode, judgeStored, openPayment, savePayment } from './open';

/** Begins the next MuSig2 attempt, just as a cosigner's PSBT with its number would. */
export async function restartSigning(app: App, id: string): Promise<Review> {
  const { review } = await afterAskingNode(app, () =>
    app.store.write(async (writer) => {
      const opened = await openPayment(app, writer, id);
      const { psbt, rounds } = approve(opened.judgement);
      if (!opened.review.musig) {
        const why = opened.review.complete ? 'is fully signed' : 'is not waiting for a MuSig2 signature';
        throw new QuorateError('no-rounds', `This payment ${why}, so there is nothing to start again.`);
      }
      if (rounds.attempt === LAST_ATTEMPT) {
        throw new QuorateError(
          'too-large',
          'A cosigner has used the last number for an attempt. Make the payment again as a new version.',
        );
      }
      const next = { ...emptyPsbt(psbt.tx), global: [attemptField(rounds.attempt + 1)] };
      const restarted = await judgeStored(opened.reviewer, opened, [{ kind: 'psbt', psbt: next }]);
      await savePayment(writer, restarted);
      return restarted;
    }),
  );
  app.emit({ type: 'changed', topic: 'payments' });
  return review;
}
