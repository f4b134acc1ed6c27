import { Plus } from 'lucide-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import { type ElectrumServerSetting, MAX_SERVERS, type NodeSettings } from '../../../shared/api/node';
import { Button, Callout, Disclosure, Row, Stack, TextField } from '../../components';
import { ProxyField, SettingsForm, type Trial } from './settings-form';

function WhatItKnows(): ReactElement {
  return (
    <Callout title="What you trust a server with">
      <Stack gap={2}>
        <p>
          <strong>It learns</strong> your addresses, and so your balance and every payment. Without Tor it also learns
          your internet address. It never gets a key, and cannot spend.
        </p>
        <p>
          <strong>It cannot</strong> invent a confirmed payment: Quorate checks a proof of each one.
        </p>
        <p>
          <strong>It can still</strong> hide payments, show unconfirmed ones that do not exist, hold yours back, or
          quote poor fees. So prefer your own, and count money as yours only once it is confirmed.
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
        {first.changed ? 'Trust the new certificate' : 'Trust this certificate'}
      </Button>
    );
    return (
      <Callout
        tone={first.changed ? 'danger' : 'warn'}
        title={first.changed ? 'The server’s certificate has changed' : 'Is this your server?'}
      >
        <Stack gap={2}>
          <p>
            {first.changed
              ? `Someone may be posing as ${first.url}, so it was told nothing. Go on only if whoever runs it confirms this SHA-256 fingerprint:`
              : `${first.url} made its own certificate, as home servers do. Compare this SHA-256 fingerprint with the one that the server shows. Quorate will accept no other.`}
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
          label={at === 0 ? 'Server address' : `Spare server ${at}`}
          placeholder="ssl://umbrel.local:50002"
          hint={
            fingerprint
              ? `Only the certificate ${fingerprint.slice(0, 16).toUpperCase()}… is accepted.`
              : at === 0
                ? 'Your node box shows it under Electrs or Fulcrum. Begin with tcp:// if it does not encrypt.'
                : 'Used when those above fail. Empty the field to remove it.'
          }
          value={url}
          onChange={(text) => setServers(servers.map((server, index) => (index === at ? { url: text } : server)))}
        />
      ))}
      <Disclosure summary="Spare servers, and Tor" open={Boolean(settings.proxy)}>
        <Row>
          <Button
            size="small"
            icon={Plus}
            disabled={servers.length >= MAX_SERVERS}
            onClick={() => setServers([...servers, { url: '' }])}
          >
            Add a spare server
          </Button>
        </Row>
        <ProxyField value={proxy} onChange={setProxy} />
      </Disclosure>
      <WhatItKnows />
    </SettingsForm>
  );
}
