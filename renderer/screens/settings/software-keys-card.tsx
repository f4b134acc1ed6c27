import { Laptop, Plus, Trash2 } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { ResultOf } from '../../../shared/api';
import { keyExpression } from '../../../shared/policy';
import { plainText } from '../../../shared/text';
import { listWords } from '../../../shared/words';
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
      title={
        <>
          Delete the key <UserText>{name}</UserText>?
        </>
      }
      confirmLabel="Delete the key"
      danger
      disabled={!sure}
      action={remove}
      onConfirm={() => void remove.run({ name, force: usedBy.length > 0 })}
      onClose={onClose}
    >
      <p>Only its recovery words, or a backup, can bring it back.</p>
      {usedBy.length > 0 && (
        <Callout tone="warn">
          It is a cosigner of <UserText>{listWords(usedBy)}</UserText>. This computer will no longer be able to sign for
          it.
        </Callout>
      )}
      <Checkbox label="I have its words, or will never need it again" checked={sure} onChange={setSure} />
    </ConfirmDialog>
  );
}

export function SoftwareKeysCard(): ReactElement {
  const list = useApi('key.list', {});
  const [adding, setAdding] = useState(false);
  const [deleting, setDeleting] = useState<ListedKey | null>(null);
  const add = (
    <Button icon={Plus} onClick={() => setAdding(true)}>
      Add a key
    </Button>
  );
  return (
    <Card title="Software keys" description="Cosigners that this computer signs for." actions={add} flush>
      <Loaded query={list}>
        {({ keys }) =>
          keys.length === 0 ? (
            <EmptyState icon={Laptop} title="No software keys">
              Add one to use in a new wallet, or restore one from its words to sign for a wallet that you imported.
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
                      Fingerprint {key.fingerprint} ·{' '}
                      {key.usedBy.length > 0 ? <UserText>{listWords(key.usedBy)}</UserText> : 'in no wallet'}
                    </div>
                  </div>
                  <Copy text={keyExpression(key)} label={`Copy the public key of ${plainText(key.name)}`} />
                  <IconButton
                    size="small"
                    icon={Trash2}
                    label={`Delete ${plainText(key.name)}`}
                    onClick={() => setDeleting(key)}
                  />
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
      {adding && (
        <Dialog title="Add a software key" onClose={() => setAdding(false)}>
          <SoftwareKeyPanel scriptType="p2wsh" onKey={() => setAdding(false)} />
        </Dialog>
      )}
      {deleting && <DeleteKeyDialog softwareKey={deleting} onClose={() => setDeleting(null)} />}
    </Card>
  );
}
