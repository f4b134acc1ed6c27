import { type ReactElement, useState } from 'react';
import { MIN_PASSWORD_LENGTH } from '../../../shared/api/session';
import { PasswordField } from '../../components';

interface NewPassword {
  fields: ReactElement;
  /** The password, or null after showing what is wrong with it. */
  take(): string | null;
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
          hint={`At least ${MIN_PASSWORD_LENGTH} characters. A few unrelated words work well.`}
          error={tried && short ? `Use at least ${MIN_PASSWORD_LENGTH} characters.` : null}
        />
        <PasswordField
          label="Type it again"
          value={again}
          onChange={setAgain}
          error={tried && !short && again !== password ? 'The two passwords differ.' : null}
        />
      </>
    ),
    take() {
      setTried(true);
      return short || again !== password ? null : password;
    },
  };
}
