import { type ReactElement, useEffect, useLayoutEffect, useState } from 'react';
import { Button, Callout, ConfirmDialog, ErrorNote, Loaded, Screen } from '../../components';
import { t } from '../../language';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { waitingKeys } from '../../state/arrivals';
import { navigate, place } from '../../state/navigation';
import { useShared } from '../../state/value';
import { WalletSummary } from '../cosigners/wallet-summary';
import { startScan } from '../overview/scan-state';
import { type Draft, designOf, NEW_DRAFT, type StepProps, seatsOf } from './draft';
import { KeysStep } from './keys-step';
import { RulesStep } from './rules-step';
import { StepActions, Stepper } from './stepper';
import { useStoredDraft } from './stored-draft';

function CheckStep({ draft, change, onCreated }: StepProps & { onCreated(): void }): ReactElement {
  const design = designOf(draft);
  const preview = useApi('wallet.preview', design);
  const create = useAction('wallet.create', ({ id }) => {
    startScan(id);
    navigate({ screen: 'secure', walletId: id });
    onCreated();
  });
  return (
    <>
      <Loaded query={preview}>{(wallet) => <WalletSummary wallet={wallet} />}</Loaded>
      <ErrorNote error={create.error} />
      <StepActions>
        <Button onClick={() => change({ step: 1 })}>{t('Back')}</Button>
        <Button
          variant="primary"
          disabled={!preview.data}
          busy={create.pending}
          onClick={() => design && void create.run({ name: draft.name, ...design })}
        >
          {t('Create the wallet')}
        </Button>
      </StepActions>
    </>
  );
}

const HEADINGS = [
  { title: t('Create a wallet'), description: t('First, decide who must agree before its money can move.') },
  { title: t('Add the keys'), description: t('Only public keys come here. The secrets stay on their devices.') },
  { title: t('Check the wallet'), description: t('Its rules and keys cannot be changed afterwards. Names can.') },
] as const;

function Steps({ stored }: { stored: Draft | null }): ReactElement {
  const { draft, error, change, forget } = useStoredDraft(stored);
  const [discarding, setDiscarding] = useState(false);
  const waiting = useShared(waitingKeys);
  // Each key that arrives opens this screen afresh, so only leaving it lets them go.
  useEffect(() => () => void (place.get().route.screen !== 'setup' && waitingKeys.set([])), []);
  const hasRoom = draft.step === 1 && seatsOf(draft).some(({ member }) => !member);
  useLayoutEffect(() => void document.querySelector('main')?.scrollTo(0, 0), [draft.step]);

  const startOver = draft.step === 0 && draft !== NEW_DRAFT && (
    <Button variant="ghost" onClick={() => (Object.keys(draft.members).length > 0 ? setDiscarding(true) : forget())}>
      {t('Start over')}
    </Button>
  );
  return (
    <Screen key={draft.step} {...HEADINGS[draft.step]} actions={startOver} terms={['cosigner']} width="narrow">
      <Stepper at={draft.step} />
      <ErrorNote error={error} onRetry={() => change({})} />
      {waiting.length > 0 && draft.step === 0 && (
        <Callout>
          {waiting.length === 1
            ? t('You imported a cosigner’s key. Set the wallet’s rules, and it is added in the next step.')
            : t(
                'You imported {waiting} cosigners’ keys. Set the wallet’s rules, and they are added in the next step.',
                { waiting: waiting.length },
              )}
        </Callout>
      )}
      {waiting.length > 0 && draft.step > 0 && !hasRoom && (
        <Callout tone="warn">
          {t(
            'There is no place for {waiting, plural, one {# more key} other {# more keys}} that you imported. Remove a key, or go back and raise the number of keys.',
            { waiting: waiting.length },
          )}
        </Callout>
      )}
      {draft.step === 0 && <RulesStep draft={draft} change={change} />}
      {draft.step === 1 && (
        <KeysStep
          draft={draft}
          change={change}
          waiting={waiting[0]}
          onTaken={() => waitingKeys.set(waiting.slice(1))}
        />
      )}
      {draft.step === 2 && <CheckStep draft={draft} change={change} onCreated={forget} />}
      {discarding && (
        <ConfirmDialog
          title={t('Start over?')}
          confirmLabel={t('Start over')}
          danger
          onConfirm={() => {
            forget();
            setDiscarding(false);
          }}
          onClose={() => setDiscarding(false)}
        >
          <p>{t('Each device’s key would have to be added again. Software keys stay in App settings.')}</p>
        </ConfirmDialog>
      )}
    </Screen>
  );
}

export function SetupScreen(): ReactElement {
  return <Loaded query={useApi('setup.get', {})}>{({ draft }) => <Steps stored={draft} />}</Loaded>;
}
