import { type ReactElement, useState } from 'react';
import type { ResultOf } from '../../../shared/api';
import type { NodeSettings, NodeStatus } from '../../../shared/api/node';
import { NETWORK_FACTS } from '../../../shared/networks';
import { listWords } from '../../../shared/words';
import {
  Button,
  Callout,
  Card,
  Checkbox,
  Columns,
  Disclosure,
  ErrorNote,
  Findings,
  Form,
  PasswordField,
  Row,
  Segmented,
  TextArea,
  TextField,
} from '../../components';
import { useAction } from '../../state/action';
import { useSession } from '../../state/session';
import { describeNode } from './status';

type Texts = Record<Exclude<keyof NodeSettings, 'tls'>, string>;

const SIGN_INS = [
  { value: 'cookie', label: 'Automatic (cookie file)' },
  { value: 'password', label: 'User name and password' },
] as const;

function Outcome({ status, saved }: { status: NodeStatus; saved: boolean }): ReactElement {
  const { title, detail } = describeNode(status);
  const reached = status.state !== 'offline';
  const verdict = reached ? 'These settings work' : 'The node could not be used';
  return (
    <div className="stack gap-2" role="status">
      <Callout tone={reached ? 'success' : 'warn'} title={saved ? `Saved. ${verdict}` : verdict}>
        {status.problem?.message ?? `${title}. ${detail}.`}
      </Callout>
      {!saved && <Findings findings={status.findings} />}
    </div>
  );
}

export function NodeForm({ settings, hasPassword, overridden }: ResultOf<'node.settings'>): ReactElement {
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
  const [outcome, setOutcome] = useState<{ status: NodeStatus; saved: boolean } | null>(null);
  const test = useAction('node.test', (status) => setOutcome({ status, saved: false }));
  const save = useAction('node.save', (status) => setOutcome({ status, saved: true }));

  const bind = (name: keyof Texts): { value: string; onChange(text: string): void } => ({
    value: texts[name],
    onChange: (text) => setTexts({ ...texts, [name]: text }),
  });
  const given = (name: keyof Texts): string | undefined => texts[name].trim() || undefined;
  const port = given('port') === undefined ? undefined : Number(given('port'));
  const badPort = port !== undefined && !(Number.isInteger(port) && port >= 1 && port <= 65535);

  function run(action: typeof test): void {
    if (badPort) return;
    setOutcome(null);
    test.reset();
    save.reset();
    const credentials =
      signIn === 'cookie'
        ? { cookiePath: given('cookiePath') }
        : { user: given('user'), password: texts.password || undefined };
    const certificate = tls ? given('certificate') : undefined;
    void action.run({
      settings: { host: given('host'), port, tls, certificate, proxy: given('proxy'), ...credentials },
    });
  }

  return (
    <Card title="Connection" description="For a node on this computer, you can usually leave all of this empty.">
      <Form onSubmit={() => run(save)}>
        {overridden.length > 0 && (
          <Callout>Quorate was started with {listWords(overridden)} set, which wins over what you save here.</Callout>
        )}
        <Columns>
          <TextField label="Host" placeholder="127.0.0.1" {...bind('host')} />
          <TextField
            label="Port"
            inputMode="numeric"
            placeholder={String(NETWORK_FACTS[network].rpcPort)}
            error={badPort ? 'A port is a number from 1 to 65535.' : null}
            {...bind('port')}
          />
        </Columns>
        <Segmented label="Signing in" value={signIn} options={SIGN_INS} onChange={setSignIn} />
        {signIn === 'cookie' ? (
          <TextField
            label="Cookie file"
            placeholder="Found automatically"
            hint="The file named .cookie in your node’s data folder. Give its path only if that folder is not the usual one."
            {...bind('cookiePath')}
          />
        ) : (
          <Columns>
            <TextField label="User name" {...bind('user')} />
            <PasswordField label="Node password" placeholder={hasPassword ? 'Unchanged' : ''} {...bind('password')} />
          </Columns>
        )}
        <Disclosure summary="A node on another computer, or over Tor" open={Boolean(settings.tls || settings.proxy)}>
          <TextField
            label="SOCKS proxy"
            placeholder="None"
            hint="Needed for an .onion host. Tor’s is usually 127.0.0.1:9050. Payjoin uses it too."
            {...bind('proxy')}
          />
          <Checkbox label="Encrypt the connection (TLS)" checked={tls} onChange={setTls} />
          {tls && (
            <TextArea
              label="Certificate"
              mono
              placeholder="-----BEGIN CERTIFICATE-----"
              hint="Only if you made the node’s certificate yourself."
              {...bind('certificate')}
            />
          )}
        </Disclosure>
        {outcome && <Outcome {...outcome} />}
        <ErrorNote error={test.error ?? save.error} />
        <Row justify="end">
          <Button busy={test.pending} onClick={() => run(test)}>
            Test
          </Button>
          <Button type="submit" variant="primary" busy={save.pending}>
            Save
          </Button>
        </Row>
      </Form>
    </Card>
  );
}
