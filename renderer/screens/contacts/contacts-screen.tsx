import type { ReactElement } from 'react';
import { Card, Screen } from '../../components';
import { AddressBook } from './address-book';

export function ContactsScreen(): ReactElement {
  return (
    <Screen title="Address book" back={{ label: 'App settings', to: { screen: 'settings' } }} terms={['address']}>
      <Card>
        <AddressBook />
      </Card>
    </Screen>
  );
}
