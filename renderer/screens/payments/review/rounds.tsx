import type { ReactElement, ReactNode } from 'react';
import type { MusigTurn, Review } from '../../../../shared/api/payments';
import type { WalletView } from '../../../../shared/api/wallets';
import { plainText } from '../../../../shared/text';
import { ActionStatus, Button, Callout, Row, Stack } from '../../../components';
import { listWords, t } from '../../../language';
import { useAction } from '../../../state/action';

/** Round 1 is harmless only with a signer that leaves the wallet's scripts alone. */
export function ScriptCaution({ wallet }: { wallet: WalletView }): ReactNode {
  if (wallet.paths.every(({ musig2 }) => musig2)) return null;
  return (
    <p>
      {t(
        'Bitcoin Core also signs the other way of spending in this round, and that is a real approval. Check the payment before you ask it.',
      )}
    </p>
  );
}

/** Which of MuSig2's two rounds it is, and whose turn. */
export function RoundNote({
  wallet,
  review,
  turn,
}: {
  wallet: WalletView;
  review: Review;
  turn: MusigTurn;
}): ReactElement {
  const waiting = review.signers.filter(({ keyIndex }) => turn.waitingFor.includes(keyIndex));
  const names = plainText(listWords(waiting.map(({ name }) => name)));
  const byFile = wallet.cosigners.some(
    ({ keyIndex, softwareKey, device }) => turn.waitingFor.includes(keyIndex) && !softwareKey && device !== 'ledger',
  );
  return (
    <div aria-live="polite">
      <Callout title={turn.round === 1 ? t('Round 1 of 2: get ready') : t('Round 2 of 2: sign')}>
        {turn.round === 1 ? (
          <p>{t('Each signer first gives a one-time number. That approves nothing.')}</p>
        ) : (
          <p>{t('Everyone is ready. Each signer now checks the payment, and signs it.')}</p>
        )}
        {turn.round === 1 && byFile && <ScriptCaution wallet={wallet} />}
        <p>{t('It is the turn of {names}.', { names })}</p>
        {turn.attempt > 1 && (
          <p>
            {t('This is attempt {attempt}. Files and codes from earlier attempts no longer work.', {
              attempt: turn.attempt,
            })}
          </p>
        )}
      </Callout>
    </div>
  );
}

/** The two ways out of a round that cannot be finished. */
export function StuckRound({ id, onOtherSigners }: { id: string; onOtherSigners: (() => void) | null }): ReactElement {
  const restart = useAction('payment.restart');
  return (
    <Stack>
      <p className="small muted">
        {onOtherSigners
          ? t(
              'If a signer has forgotten its one-time number, start again. If a key is lost or far away, sign another way.',
            )
          : t('If a signer has forgotten its one-time number, start again.')}
      </p>
      <Row wrap>
        <Button size="small" busy={restart.pending} onClick={() => void restart.run({ id })}>
          {t('Start the signing again')}
        </Button>
        {onOtherSigners && (
          <Button size="small" onClick={onOtherSigners}>
            {t('Sign another way')}
          </Button>
        )}
      </Row>
      <ActionStatus action={restart} />
    </Stack>
  );
}
