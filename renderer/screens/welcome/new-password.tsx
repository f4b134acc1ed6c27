import { type ReactElement, useEffect, useState } from 'react';
import { MIN_PASSWORD_LENGTH } from '../../../shared/api/session';
import type { Finding } from '../../../shared/findings';
import { ErrorNote, Findings, PasswordField } from '../../components';
import { t } from '../../language';
import { call } from '../../state/api';
import { useSettled } from '../../state/settled';

interface NewPassword {
  fields: ReactElement;
  /** The password, or null after showing what is wrong with it. */
  take(): string | null;
}

interface Rating {
  findings: Finding[];
  error?: Error;
}

/** Not through `useApi`, whose cache would keep each password that was tried. */
function Strength({ password }: { password: string }): ReactElement {
  const settled = useSettled(password, 400);
  const [rating, setRating] = useState<Rating>({ findings: [] });
  useEffect(() => {
    const stale = new AbortController();
    const show = (latest: Rating): void => {
      if (!stale.signal.aborted) setRating(latest);
    };
    call('session.ratePassword', { password: settled }, stale).then(show, (error) => show({ findings: [], error }));
    return () => stale.abort();
  }, [settled]);
  return (
    <div role="status" className="password-strength">
      <Findings findings={rating.findings} />
      <ErrorNote error={rating.error} />
    </div>
  );
}

export function useNewPassword(label: string, autoFocus = false): NewPassword {
  const [password, setPassword] = useState('');
  const [again, setAgain] = useState('');
  const [tried, setTried] = useState(false);
  const short = [...password].length < MIN_PASSWORD_LENGTH;
  return {
    fields: (
      <>
        <PasswordField
          label={label}
          autoFocus={autoFocus}
          value={password}
          onChange={setPassword}
          hint={t('At least {minPasswordLength} characters. A few unrelated words work well.', {
            minPasswordLength: MIN_PASSWORD_LENGTH,
          })}
          error={
            tried && short
              ? t('Use at least {minPasswordLength} characters.', { minPasswordLength: MIN_PASSWORD_LENGTH })
              : null
          }
        />
        {!short && <Strength password={password} />}
        <PasswordField
          label={t('Type it again')}
          value={again}
          onChange={setAgain}
          error={tried && !short && again !== password ? t('The two passwords differ.') : null}
        />
      </>
    ),
    take() {
      setTried(true);
      return short || again !== password ? null : password;
    },
  };
}
