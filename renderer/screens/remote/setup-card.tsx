import { KeyRound } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { Peer, RemoteSetup } from '../../../shared/api/remote';
import { keyExpression } from '../../../shared/policy';
import {
  Address,
  Badge,
  Button,
  Callout,
  Card,
  Checkbox,
  Code,
  ConfirmDialog,
  ErrorNote,
  Facts,
  Row,
  UserText,
} from '../../components';
import { t } from '../../language';
import { useAction } from '../../state/action';
import { navigate } from '../../state/navigation';
import { AddKeyDialog } from '../setup/add-key-dialog';
import { InviteButton } from './invite';
import { PeerList, PeerName } from './peer-list';

function Comparison({
  setup,
  result,
}: {
  setup: RemoteSetup;
  result: NonNullable<RemoteSetup['result']>;
}): ReactElement {
  const [compared, setCompared] = useState(false);
  const confirm = useAction('remote.confirmSetup', ({ walletId }) => navigate({ screen: 'secure', walletId }));
  if (!setup.leading && !setup.keys.some(({ ours }) => ours)) {
    return (
      <Callout tone="danger">
        {t('Your key is not in this wallet, so you could not sign for it. Do not use it.')}
      </Callout>
    );
  }
  return (
    <>
      <Callout title={t('Compare before anyone pays in')}>
        {t(
          'Call each of the other cosigners yourself. Each must see their own key marked as added there, no key may be left over, and everyone must see this wallet ID and first address. If anything differs, give up this set-up.',
        )}
      </Callout>
      <Facts
        items={[
          [t('Wallet ID'), <Code key="id" value={result.shortId} />],
          [t('First address'), <Address key="address" value={result.firstAddress} />],
        ]}
      />
      <Checkbox label={t('Everyone has read me this ID and this address')} checked={compared} onChange={setCompared} />
      <ErrorNote error={confirm.error} />
      <Row justify="end">
        <Button
          variant="primary"
          disabled={!compared}
          busy={confirm.pending}
          onClick={() => void confirm.run({ setup: setup.id, firstAddress: result.firstAddress })}
        >
          {t('Create the wallet')}
        </Button>
      </Row>
    </>
  );
}

export function SetupCard({ setup, peers }: { setup: RemoteSetup; peers: Peer[] }): ReactElement {
  const { id, plan, keys, leading, contributed, result } = setup;
  const [asking, setAsking] = useState<'key' | 'abandon' | null>(null);
  const close = (): void => setAsking(null);
  const add = useAction('remote.addKey');
  const abandon = useAction('remote.abandonSetup');
  // The dialog names a key after its title, which would mean nothing to the others.
  const title = t('Your key');
  const gathering = plan !== null && result === null;
  return (
    <Card
      title={<UserText>{setup.name}</UserText>}
      description={
        plan ? (
          <span>
            {t('A payment will need {threshold} of {keyCount} keys. Keys added so far: {keys}.', {
              threshold: plan.threshold,
              keyCount: plan.keyCount,
              keys: keys.length,
            })}
          </span>
        ) : (
          <span>{t('The plan for this wallet comes once you have both accepted.')}</span>
        )
      }
      actions={
        <Button variant="ghost" size="small" onClick={() => setAsking('abandon')}>
          {t('Give up')}
        </Button>
      }
    >
      <PeerList peers={peers} />
      {keys.length > 0 && (
        <ul className="remote-list well stack gap-2" aria-label={t('Keys')}>
          {keys.map(({ name, fingerprint, ours }, at) => (
            <li key={at} className="row gap-2">
              <KeyRound aria-hidden />
              <span className="grow">
                <PeerName name={name} />
              </span>
              {ours && <Badge tone="accent">{t('Added here')}</Badge>}
              <Code value={fingerprint} />
            </li>
          ))}
        </ul>
      )}
      {gathering && contributed && !keys.some(({ ours }) => ours) && (
        <p className="muted">
          {t('Your key is on its way. It shows here once the person who invited you has taken it in.')}
        </p>
      )}
      <ErrorNote error={add.error} />
      {gathering && (
        <Row wrap>
          <Button
            variant={contributed ? 'secondary' : 'primary'}
            icon={KeyRound}
            busy={add.pending}
            onClick={() => setAsking('key')}
          >
            {contributed && !leading ? t('Use another key') : t('Add my key')}
          </Button>
          {leading && <InviteButton wallet={id} />}
        </Row>
      )}
      {result && <Comparison key={result.firstAddress} setup={setup} result={result} />}
      {asking === 'key' && plan && (
        <AddKeyDialog
          title={title}
          shape={{
            scriptType: plan.scriptType,
            plain: true,
            sorted: true,
            keyCount: plan.keyCount + Number(plan.scriptType === 'p2tr'),
          }}
          seated={[]}
          file={undefined}
          onAdd={({ key, name, device }) => {
            close();
            void add.run({ setup: id, key: keyExpression(key), device, name: name === title ? undefined : name });
          }}
          onClose={close}
        />
      )}
      {asking === 'abandon' && (
        <ConfirmDialog
          title={t('Give up this set-up?')}
          confirmLabel={t('Give up')}
          danger
          action={abandon}
          onConfirm={() => void abandon.run({ setup: id })}
          onClose={close}
        >
          <p>{t('Its pairings end, and no wallet is made here. Tell the others, so that nobody pays into it.')}</p>
        </ConfirmDialog>
      )}
    </Card>
  );
}
