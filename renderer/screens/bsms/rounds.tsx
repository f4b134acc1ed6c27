import { Check, Download } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { ResultOf } from '../../../shared/api';
import type { BsmsSetup } from '../../../shared/api/bsms';
import type { OutFile } from '../../../shared/api/define';
import { unnamedCosigner } from '../../../shared/policy-words';
import { Badge, Button, Card, Code, ConfirmDialog, ErrorNote, Row, UserText } from '../../components';
import { ContentInput, contentOf } from '../../components/content-input';
import { said, t } from '../../language';
import { useAction, useTask } from '../../state/action';
import { saveFile } from '../../state/files';
import { navigate } from '../../state/navigation';

const NO_TOKEN = '00';

export type Finished = ResultOf<'bsms.finish'>;

export function FirstRound({ setup, onFinish }: { setup: BsmsSetup; onFinish(result: Finished): void }): ReactElement {
  const { id, signers } = setup;
  const [discarding, setDiscarding] = useState(false);
  const add = useTask(async (call, file: OutFile) => call('bsms.addKey', { id, content: await contentOf(file) }));
  const finish = useAction('bsms.finish', onFinish);
  const discard = useAction('bsms.delete');
  const complete = signers.every(({ key }) => key);
  const encrypted = signers.some(({ token }) => token !== NO_TOKEN);
  const numbered = signers.map((signer, index) => ({ ...signer, title: said(unnamedCosigner(index)) }));
  return (
    <>
      <Card
        title={t('Round 1: collect the keys')}
        description={t('{value}, and send you the key record that it makes. You can close Quorate meanwhile.', {
          value: encrypted
            ? t('Give each cosigner their own token, in person or by phone. They enter it on their device')
            : t('Each cosigner starts a BSMS set-up on their device, with no token'),
        })}
        flush
      >
        <ul className="list">
          {numbered.map(({ title, token, key }) => (
            <li key={title} className="list-row">
              <div className="grow">
                <div className="strong">{key?.description ? <UserText>{key.description}</UserText> : title}</div>
                {key && (
                  <div className="muted small">{t('Fingerprint {fingerprint}', { fingerprint: key.fingerprint })}</div>
                )}
                {!key && encrypted && <Code value={token} copy label={t('Copy the token of {title}', { title })} />}
              </div>
              <Badge tone={key ? 'success' : 'neutral'} icon={key ? Check : undefined}>
                {key ? t('Signature checked') : t('Waiting')}
              </Badge>
            </li>
          ))}
        </ul>
      </Card>
      {!complete && (
        <Card title={t('Add a key record')}>
          <ContentInput what={t('the key record')} submitLabel={t('Add the record')} action={add} />
        </Card>
      )}
      <ErrorNote error={finish.error} />
      <Row justify="between">
        <Button onClick={() => setDiscarding(true)}>{t('Discard this set-up')}</Button>
        <Button variant="primary" disabled={!complete} busy={finish.pending} onClick={() => void finish.run({ id })}>
          {t('Create the wallet')}
        </Button>
      </Row>
      {discarding && (
        <ConfirmDialog
          title={t('Discard this set-up?')}
          confirmLabel={t('Discard')}
          danger
          action={discard}
          onConfirm={() => void discard.run({ id })}
          onClose={() => setDiscarding(false)}
        >
          <p>{t('Its tokens and the key records collected so far are erased. A wallet already made from it stays.')}</p>
        </ConfirmDialog>
      )}
    </>
  );
}

export function SecondRound({ wallet, records }: Finished): ReactElement {
  return (
    <>
      <Card
        title={t('Round 2: send out the wallet')}
        description={t(
          'Save these files now, and send each to its cosigner. Their device loads it, checks that its own key is in it, and shows the first address.',
        )}
        flush
      >
        <ul className="list">
          {records.map((record) => (
            <li key={record.fileName} className="list-row">
              <span className="grow">
                <UserText>{record.fileName}</UserText>
              </span>
              <Button size="small" icon={Download} onClick={() => saveFile(record)}>
                {t('Save')}
                <span className="sr-only"> {record.fileName}</span>
              </Button>
            </li>
          ))}
        </ul>
      </Card>
      <p className="muted small">
        {t('These files are offered only here. Later, the wallet’s Settings can export the same record unencrypted.')}
      </p>
      <Row justify="end">
        <Button variant="primary" onClick={() => navigate({ screen: 'secure', walletId: wallet.id })}>
          {t('Continue')}
        </Button>
      </Row>
    </>
  );
}
