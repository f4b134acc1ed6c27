import { BookUser } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { Contact } from '../../../shared/api/daily';
import { Dialog, IconButton } from '../../components';
import { t } from '../../language';
import { useApi } from '../../state/api';
import { AddressBook } from './address-book';

export function useContactName(address: string | undefined): string | undefined {
  return useApi('contact.list', {}).data?.contacts.find((contact) => contact.address === address)?.name;
}

export function ContactPicker({ onPick }: { onPick(contact: Contact): void }): ReactElement {
  const [open, setOpen] = useState(false);
  const pick = (contact: Contact): void => {
    setOpen(false);
    onPick(contact);
  };
  return (
    <>
      <IconButton size="small" icon={BookUser} label={t('Address book')} onClick={() => setOpen(true)} />
      {open && (
        <Dialog title={t('Address book')} size="wide" onClose={() => setOpen(false)}>
          <AddressBook onPick={pick} />
        </Dialog>
      )}
    </>
  );
}
