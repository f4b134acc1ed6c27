import { Plus } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { keyExpression } from '../../../shared/policy';
import { canSignWithout, isDelayed } from '../../../shared/policy-words';
import {
  Button,
  Callout,
  Card,
  ErrorNote,
  Findings,
  Form,
  RadioCards,
  Row,
  TextField,
  UserText,
} from '../../components';
import { said, t } from '../../language';
import { useAction } from '../../state/action';
import { useKept } from '../../state/kept';
import { deviceOf } from '../cosigners/standing';
import { AddKeyDialog } from '../setup/add-key-dialog';
import type { Member } from '../setup/draft';

/** Whether the money can still move once this key is gone. */
function Outlook({ wallet, keyIndex }: { wallet: WalletView; keyIndex: number }): ReactElement {
  const left = wallet.paths.filter((path) => canSignWithout(path, keyIndex));
  if (left.some((path) => !isDelayed(path)))
    return <Callout tone="success">{t('The other keys can move the money without it.')}</Callout>;
  return (
    <Callout tone="warn">
      {left.length > 0
        ? t(
            'Without this key, the money can only move once a time lock has opened. If you still have the key, use it one last time.',
          )
        : t('Every way to spend needs this key. The money can only move if you still have it, or its words.')}
    </Callout>
  );
}

export function ChooseKeys({ wallet }: { wallet: WalletView }): ReactElement {
  const [old, setOld] = useKept(`replaced ${wallet.id}`, () => -1);
  const [member, setMember] = useKept<Member | null>(`replacement ${wallet.id}`, () => null);
  const [name, setName] = useState(`${wallet.name.slice(0, 95)} ${new Date().getFullYear()}`);
  const [adding, setAdding] = useState(false);
  const replace = useAction('wallet.replaceKey');
  const ready = old >= 0 && member !== null && name.trim() !== '';
  const submit = (): void => {
    if (!ready) return;
    const cosigner = { name: member.name, device: member.device, key: keyExpression(member.key) };
    void replace.run({ wallet: wallet.id, old, cosigner, name });
  };
  const options = wallet.cosigners.map((cosigner) => ({
    value: cosigner.keyIndex,
    label: <UserText>{cosigner.name}</UserText>,
    description: `${said(deviceOf(cosigner).title)} · ${cosigner.fingerprint}`,
  }));
  return (
    <>
      <Form onSubmit={submit}>
        <Card>
          <RadioCards label={t('Which key goes?')} value={old} options={options} onChange={setOld} />
          {old >= 0 && <Outlook wallet={wallet} keyIndex={old} />}
        </Card>
        <Card
          title={t('The new key')}
          description={
            member ? (
              <UserText>{`${member.name} · ${member.key.fingerprint}`}</UserText>
            ) : (
              t('It must come from new secret words.')
            )
          }
          actions={
            <Button icon={Plus} onClick={() => setAdding(true)}>
              {member ? t('Choose another key') : t('Add the new key')}
            </Button>
          }
        >
          <Findings findings={member?.findings ?? []} />
          <TextField label={t('Name of the new wallet')} maxLength={100} value={name} onChange={setName} />
        </Card>
        <ErrorNote error={replace.error} />
        <Row justify="end">
          <Button type="submit" variant="primary" disabled={!ready} busy={replace.pending}>
            {t('Create the new wallet')}
          </Button>
        </Row>
      </Form>
      {adding && (
        <AddKeyDialog
          title={t('New key')}
          shape={wallet.shape}
          seated={wallet.cosigners.map((key) => ({ name: key.name, device: key.device, key, findings: [] }))}
          file={undefined}
          onAdd={(added) => {
            setMember(added);
            setAdding(false);
          }}
          onClose={() => setAdding(false)}
        />
      )}
    </>
  );
}
