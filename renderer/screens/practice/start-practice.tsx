import { createContext, type ReactElement, type ReactNode, useContext } from 'react';
import { must } from '../../../shared/errors';
import { ActionStatus, Button, Dialog } from '../../components';
import { t } from '../../language';
import { useAction } from '../../state/action';

const PracticeStart = createContext<{ start(): void; starting: boolean } | null>(null);

/** `starting` is still true for a while after the practice store opens, as its wallet is made and paid. */
export function usePracticeStart(): { start(): void; starting: boolean } {
  return must(useContext(PracticeStart), 'a practice starter');
}

/** One press starts practice. Where that needs a download, the user is asked first. */
export function PracticeStarter({ children }: { children: ReactNode }): ReactElement {
  const practice = useAction('practice.start');
  const start = (allowDownload: boolean): void => void practice.run({ allowDownload });
  const close = practice.pending ? practice.cancel : practice.reset;

  function dialog(): ReactNode {
    if (practice.error?.code === 'bitcoind-missing') {
      const footer = (
        <>
          <Button onClick={close}>{t('Not now')}</Button>
          <Button variant="primary" onClick={() => start(true)}>
            {t('Download and start')}
          </Button>
        </>
      );
      return (
        <Dialog title={t('Download Bitcoin Core?')} footer={footer} onClose={close}>
          <p>
            {t(
              'Practice runs a private chain on this computer, with the same software that runs Bitcoin itself. That software was not found here.',
            )}
          </p>
          <p className="muted">
            {t(
              'Quorate can download the program and check that it is genuine before running it. It does not download the real chain, and the practice chain talks to nobody.',
            )}
          </p>
        </Dialog>
      );
    }
    if (!practice.pending && !practice.error) return null;
    return (
      <Dialog
        title={practice.error ? t('Practice could not start') : t('Getting practice ready')}
        description={t('A private chain with play money, kept apart from your real wallets.')}
        footer={practice.error && <Button onClick={() => start(false)}>{t('Try again')}</Button>}
        onClose={close}
      >
        <ActionStatus action={practice} cancellable />
      </Dialog>
    );
  }

  return (
    <PracticeStart value={{ start: () => start(false), starting: practice.pending }}>
      {children}
      {dialog()}
    </PracticeStart>
  );
}
