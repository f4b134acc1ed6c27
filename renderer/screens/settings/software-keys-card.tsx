import { Laptop, Plus, Trash2 } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { ResultOf } from '../../../shared/api';
import { keyExpression } from '../../../shared/policy';
import { plainText } from '../../../shared/text';
import {
  Button,
  Callout,
  Card,
  Checkbox,
  ConfirmDialog,
  Copy,
  Dialog,
  EmptyState,
  IconButton,
  Loaded,
  UserText,
} from '../../components';
import { listWords, rich, t } from '../../language';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { DeviceTile } from '../cosigners/device-tile';
import { SoftwareKeyPanel } from '../setup/software-key-panel';

type ListedKey = ResultOf<'key.list'>['keys'][number];

function DeleteKeyDialog({ softwareKey, onClose }: { softwareKey: ListedKey; onClose(): void }): ReactElement {
  const { name, usedBy } = softwareKey;
  const [sure, setSure] = useState(false);
  const remove = useAction('key.delete', onClose);
  return (
    <ConfirmDialog
      title={rich('Delete the key {name}?', { name: <UserText>{name}</UserText> })}
      confirmLabel={t('Delete the key')}
      danger
      disabled={!sure}
      action={remove}
      onConfirm={() => void remove.run({ name, force: usedBy.length > 0 })}
      onClose={onClose}
    >
      <p>{t('Only its recovery words, or a backup, can bring it back.')}</p>
      {usedBy.length > 0 && (
        <Callout tone="warn">
          {rich('It is a cosigner of {usedBy}. This computer will no longer be able to sign for it.', {
            usedBy: <UserText>{listWords(usedBy)}</UserText>,
          })}
        </Callout>
      )}
      <Checkbox label={t('I have its words, or will never need it again')} checked={sure} onChange={setSure} />
    </ConfirmDialog>
  );
}

export function SoftwareKeysCard(): ReactElement {
  const list = useApi('key.list', {});
  const [adding, setAdding] = useState(false);
  const [deleting, setDeleting] = useState<ListedKey | null>(null);
  const add = (
    <Button icon={Plus} onClick={() => setAdding(true)}>
      {t('Add a key')}
    </Button>
  );
  return (
    <Card title={t('Software keys')} description={t('Cosigners that this computer signs for.')} actions={add} flush>
      <Loaded query={list}>
        {({ keys }) =>
          keys.length === 0 ? (
            <EmptyState icon={Laptop} title={t('No software keys')}>
              {t(
                'Add one to use in a new wallet, or restore one from its words to sign for a wallet that you imported.',
              )}
            </EmptyState>
          ) : (
            <ul className="list">
              {keys.map((key) => (
                <li key={key.name} className="list-row">
                  <DeviceTile device="software" />
                  <div className="grow">
                    <div className="strong">
                      <UserText>{key.name}</UserText>
                    </div>
                    <div className="muted small">
                      {rich('Fingerprint {fingerprint} · {value}', {
                        fingerprint: key.fingerprint,
                        value: key.usedBy.length > 0 ? <UserText>{listWords(key.usedBy)}</UserText> : t('in no wallet'),
                      })}
                    </div>
                  </div>
                  <Copy
                    text={keyExpression(key)}
                    label={t('Copy the public key of {name}', { name: plainText(key.name) })}
                  />
                  <IconButton
                    size="small"
                    icon={Trash2}
                    label={t('Delete {name}', { name: plainText(key.name) })}
                    onClick={() => setDeleting(key)}
                  />
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
      {adding && (
        <Dialog title={t('Add a software key')} onClose={() => setAdding(false)}>
          <SoftwareKeyPanel scriptType="p2wsh" onKey={() => setAdding(false)} />
        </Dialog>
      )}
      {deleting && <DeleteKeyDialog softwareKey={deleting} onClose={() => setDeleting(null)} />}
    </Card>
  );
}
