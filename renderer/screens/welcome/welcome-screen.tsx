import { t } from '../../language';
import { navigate } from '../../state/navigation';
import { openManual } from '../help/help-host';
import { LanguageField } from '../settings/language-field';
import { RecoveryStart } from './recovery-start';
import './welcome.css';
import { ArchiveRestore, GraduationCap, KeyRound, LifeBuoy, Server, ShieldCheck, Wallet } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { Choice, Stack } from '../../components';
import { Brand } from '../../frame/brand';
import { useSession } from '../../state/session';
import { usePracticeStart } from '../practice/start-practice';
import { NetworkField } from './network-field';
import { CreateForm, RestoreForm, UnlockForm } from './password-forms';

function FirstRun(): ReactElement {
  const { start } = usePracticeStart();
  const [form, setForm] = useState<'create' | 'restore' | 'recover' | null>(null);
  const back = (): void => {
    navigate({ screen: 'home' });
    setForm(null);
  };
  if (form === 'create') return <CreateForm onBack={back} />;
  if (form === 'restore') return <RestoreForm onBack={back} />;
  if (form === 'recover') {
    // The route is kept through the password, which unlocking then opens.
    const begin = (next: 'create' | 'restore'): void => {
      navigate({ screen: 'recover' });
      setForm(next);
    };
    return <RecoveryStart onBegin={begin} onBack={() => setForm(null)} />;
  }
  return (
    <>
      <div>
        <h1>{t('Welcome')}</h1>
        <p className="muted">{t('How would you like to begin?')}</p>
      </div>
      <div className="choices">
        <Choice
          icon={GraduationCap}
          title={t('Practise first')}
          description={t('Make a payment with play money. You need nothing of your own.')}
          onClick={start}
        />

        <Choice
          icon={Wallet}
          title={t('Get started')}
          description={t('Choose a password, then create or import a wallet.')}
          onClick={() => setForm('create')}
        />
        <Choice
          icon={LifeBuoy}
          title={t('I am recovering a wallet')}
          description={t('You have inherited one, or have only its kit and keys.')}
          onClick={() => setForm('recover')}
        />
        <Choice
          icon={ArchiveRestore}
          title={t('Restore a backup')}
          description={t('Bring everything over from a Quorate backup file.')}
          onClick={() => setForm('restore')}
        />
      </div>
      <div className="welcome-network">
        <Stack>
          <NetworkField />
          <LanguageField />
        </Stack>
      </div>
    </>
  );
}

/** The window while there is no store, or it is locked. */
export function WelcomeScreen(): ReactElement {
  const { store, version } = useSession();
  return (
    <div className="welcome">
      <aside className="welcome-promise" aria-label={t('About Quorate')}>
        <Brand />
        <div>
          <p className="welcome-motto">{t('Bitcoin that takes more than one key to spend.')}</p>
          <ul className="welcome-points">
            <li>
              <KeyRound aria-hidden />
              {t('Spread your keys over devices, places and people.')}
            </li>
            <li>
              <ShieldCheck aria-hidden />
              {t('Every payment and signature is checked, whatever a file or a device claims.')}
            </li>
            <li>
              <Server aria-hidden />
              {t('Works with your own Bitcoin node. No account, no tracking.')}
            </li>
          </ul>
        </div>
        <div className="welcome-version row gap-4">
          <span>{t('Version {version}', { version })}</span>
          <button type="button" className="link" onClick={openManual}>
            {t('Help')}
          </button>
        </div>
      </aside>
      <main className="welcome-form scrolls">
        <Stack gap={5}>{store === 'locked' ? <UnlockForm /> : <FirstRun />}</Stack>
      </main>
    </div>
  );
}
