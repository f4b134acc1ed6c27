import { BookUser, Trash2 } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { Contact } from '../../../shared/api/daily';
import type { Finding } from '../../../shared/findings';
import {
  Address,
  Button,
  Columns,
  EmptyState,
  ErrorNote,
  Findings,
  Form,
  IconButton,
  Row,
  TextField,
  UserText,
} from '../../components';
import { t } from '../../language';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';

function NewContact(): ReactElement {
  const [name, setName] = useState('');
  const [address, setAddress] = useState('');
  const [findings, setFindings] = useState<Finding[]>([]);
  const save = useAction('contact.save', (saved) => {
    setName('');
    setAddress('');
    setFindings(saved.findings);
  });
  const filled = name.trim() !== '' && address.trim() !== '';
  return (
    <Form onSubmit={() => filled && void save.run({ name, address })}>
      <Columns>
        <TextField label={t('Name')} maxLength={100} value={name} onChange={setName} />
        <TextField
          label={t('Their address')}
          hint={t('Check it with its owner first. Paying one address again lets anyone link the payments.')}
          mono
          maxLength={200}
          value={address}
          onChange={setAddress}
        />
      </Columns>
      <Findings findings={findings} />
      <ErrorNote error={save.error} />
      <Row justify="end">
        <Button type="submit" disabled={!filled} busy={save.pending}>
          {t('Add to the book')}
        </Button>
      </Row>
    </Form>
  );
}

export function AddressBook({ onPick }: { onPick?(contact: Contact): void }): ReactElement {
  const contacts = useApi('contact.list', {}).data?.contacts;
  const remove = useAction('contact.delete');
  return (
    <>
      {contacts?.length === 0 && (
        <EmptyState icon={BookUser} title={t('Nobody is in the book yet')}>
          {t(
            'Add people whom you pay again and again. A review then names them, and warns of an address that only looks like theirs.',
          )}
        </EmptyState>
      )}
      <ul className="list">
        {contacts?.map(({ name, address }) => (
          <li key={address} className="list-row" data-flush>
            <div className="grow">
              <div className="strong">
                <UserText>{name}</UserText>
              </div>
              <Address value={address} />
            </div>
            {onPick && (
              <Button size="small" aria-label={t('Choose {name}', { name })} onClick={() => onPick({ name, address })}>
                {t('Choose')}
              </Button>
            )}
            <IconButton
              size="small"
              icon={Trash2}
              label={t('Delete {name}', { name })}
              onClick={() => void remove.run({ address })}
            />
          </li>
        ))}
      </ul>
      <ErrorNote error={remove.error} />
      <NewContact />
    </>
  );
}
