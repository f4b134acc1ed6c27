import { type ReactElement, useState } from 'react';
import type { NodeSettings } from '../../../shared/api/node';
import { NETWORK_FACTS } from '../../../shared/networks';
import { Checkbox, Columns, Disclosure, PasswordField, Segmented, TextArea, TextField } from '../../components';
import { t } from '../../language';
import { useSession } from '../../state/session';
import { ProxyField, SettingsForm } from './settings-form';

type Texts = Record<Exclude<keyof NodeSettings, 'tls' | 'electrum' | 'ownNode'>, string>;

interface CoreFormProps {
  settings: NodeSettings;
  hasPassword: boolean;
  onDone?(): void;
}

const SIGN_INS = [
  { value: 'cookie', label: t('Automatic (cookie file)') },
  { value: 'password', label: t('User name and password') },
] as const;

export function CoreForm({ settings, hasPassword, onDone }: CoreFormProps): ReactElement {
  const { network } = useSession();
  const [signIn, setSignIn] = useState<'cookie' | 'password'>(settings.user ? 'password' : 'cookie');
  const [tls, setTls] = useState(settings.tls ?? false);
  const [texts, setTexts] = useState<Texts>({
    host: settings.host ?? '',
    port: String(settings.port ?? ''),
    user: settings.user ?? '',
    password: '',
    cookiePath: settings.cookiePath ?? '',
    certificate: settings.certificate ?? '',
    proxy: settings.proxy ?? '',
  });

  const bind = (name: keyof Texts): { value: string; onChange(text: string): void } => ({
    value: texts[name],
    onChange: (text) => setTexts({ ...texts, [name]: text }),
  });
  const given = (name: keyof Texts): string | undefined => texts[name].trim() || undefined;
  const port = given('port') === undefined ? undefined : Number(given('port'));
  const badPort = port !== undefined && !(Number.isInteger(port) && port >= 1 && port <= 65535);

  const credentials =
    signIn === 'cookie'
      ? { cookiePath: given('cookiePath') }
      : { user: given('user'), password: texts.password || undefined };
  const certificate = tls ? given('certificate') : undefined;
  const entered = { host: given('host'), port, tls, certificate, proxy: given('proxy'), ...credentials };

  return (
    <SettingsForm settings={badPort ? null : entered} onDone={onDone}>
      <p className="muted">
        {t(
          'For a node on this computer, you can usually leave all of this empty. It must be version 26 or later, with “Enable RPC server” turned on in its Options, or server=1 in its bitcoin.conf.',
        )}
      </p>
      <Columns>
        <TextField label={t('Host')} placeholder="127.0.0.1" {...bind('host')} />
        <TextField
          label={t('Port')}
          inputMode="numeric"
          placeholder={String(NETWORK_FACTS[network].rpcPort)}
          error={badPort ? t('A port is a number from 1 to 65535.') : null}
          {...bind('port')}
        />
      </Columns>
      <Segmented label={t('Signing in')} value={signIn} options={SIGN_INS} onChange={setSignIn} />
      {signIn === 'cookie' ? (
        <TextField
          label={t('Cookie file')}
          placeholder={t('Found automatically')}
          hint={t(
            'The file named .cookie in your node’s data folder. Give its path only if that folder is not the usual one.',
          )}
          {...bind('cookiePath')}
        />
      ) : (
        <Columns>
          <TextField label={t('User name')} {...bind('user')} />
          <PasswordField
            label={t('Node password')}
            placeholder={hasPassword ? t('Unchanged') : ''}
            {...bind('password')}
          />
        </Columns>
      )}
      <Disclosure summary={t('A node on another computer, or over Tor')} open={Boolean(settings.tls || settings.proxy)}>
        <ProxyField {...bind('proxy')} />
        <Checkbox label={t('Encrypt the connection (TLS)')} checked={tls} onChange={setTls} />
        {tls && (
          <TextArea
            label={t('Certificate')}
            mono
            placeholder="-----BEGIN CERTIFICATE-----"
            hint={t('Only if you made the node’s certificate yourself.')}
            {...bind('certificate')}
          />
        )}
      </Disclosure>
    </SettingsForm>
  );
}
