import { Plus } from 'lucide-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import { type ElectrumServerSetting, MAX_SERVERS, type NodeSettings } from '../../../shared/api/node';
import { Button, Callout, Disclosure, Row, Stack, TextField } from '../../components';
import { t } from '../../language';
import { ProxyField, SettingsForm, type Trial } from './settings-form';

function WhatItKnows(): ReactElement {
  return (
    <Callout title={t('What you trust a server with')}>
      <Stack gap={2}>
        <p>
          {t(
            'It learns your addresses, and so your balance and every payment. Without Tor it also learns your internet address. It never gets a key, and cannot spend.',
          )}
        </p>
        <p>{t('It cannot invent a confirmed payment: Quorate checks a proof of each one.')}</p>
        <p>
          {t(
            'It can still hide payments, show unconfirmed ones that do not exist, hold yours back, or quote poor fees. So prefer your own, and count money as yours only once it is confirmed.',
          )}
        </p>
      </Stack>
    </Callout>
  );
}

export function ElectrumForm({ settings, onDone }: { settings: NodeSettings; onDone?(): void }): ReactElement {
  const [servers, setServers] = useState<ElectrumServerSetting[]>(settings.electrum ?? [{ url: '' }]);
  const [proxy, setProxy] = useState(settings.proxy ?? '');
  const settingsOf = (list: ElectrumServerSetting[]): NodeSettings => ({
    electrum: list.filter(({ url }) => url.trim()),
    proxy: proxy.trim() || undefined,
  });

  function certificateQuestion({ status, retry }: Trial): ReactNode {
    const [first] = status.certificates;
    if (!first) return null;
    const entered = servers.filter(({ url }) => url.trim());
    function trust(position: number, fingerprint: string): void {
      const trusted = entered.map((server, at) => (at === position ? { ...server, fingerprint } : server));
      setServers(trusted);
      retry(settingsOf(trusted));
    }
    const action = (
      <Button size="small" onClick={() => trust(first.position, first.fingerprint)}>
        {first.changed ? t('Trust the new certificate') : t('Trust this certificate')}
      </Button>
    );
    return (
      <Callout
        tone={first.changed ? 'danger' : 'warn'}
        title={first.changed ? t('The server’s certificate has changed') : t('Is this your server?')}
      >
        <Stack gap={2}>
          <p>
            {first.changed
              ? t(
                  'Someone may be posing as {url}, so it was told nothing. Go on only if whoever runs it confirms this SHA-256 fingerprint:',
                  { url: first.url },
                )
              : t(
                  '{url} made its own certificate, as home servers do. Compare this SHA-256 fingerprint with the one that the server shows. Quorate will accept no other.',
                  { url: first.url },
                )}
          </p>
          <p className="mono">{first.fingerprint.toUpperCase().replace(/.{4}(?!$)/g, '$& ')}</p>
          <Row>{action}</Row>
        </Stack>
      </Callout>
    );
  }

  const entered = settingsOf(servers);
  return (
    <SettingsForm settings={entered.electrum?.length ? entered : null} special={certificateQuestion} onDone={onDone}>
      {servers.map(({ url, fingerprint }, at) => (
        <TextField
          key={at}
          label={at === 0 ? t('Server address') : t('Spare server {at}', { at })}
          placeholder="ssl://umbrel.local:50002"
          hint={
            fingerprint
              ? t('Only the certificate {toUpperCase}… is accepted.', {
                  toUpperCase: fingerprint.slice(0, 16).toUpperCase(),
                })
              : at === 0
                ? t('Your node box shows it under Electrs or Fulcrum. Begin with tcp:// if it does not encrypt.')
                : t('Used when those above fail. Empty the field to remove it.')
          }
          value={url}
          onChange={(text) => setServers(servers.map((server, index) => (index === at ? { url: text } : server)))}
        />
      ))}
      <Disclosure summary={t('Spare servers, and Tor')} open={Boolean(settings.proxy)}>
        <Row>
          <Button
            size="small"
            icon={Plus}
            disabled={servers.length >= MAX_SERVERS}
            onClick={() => setServers([...servers, { url: '' }])}
          >
            {t('Add a spare server')}
          </Button>
        </Row>
        <ProxyField value={proxy} onChange={setProxy} />
      </Disclosure>
      <WhatItKnows />
    </SettingsForm>
  );
}
