import type { ReactElement } from 'react';
import { Card, Screen } from '../../components';
import { t } from '../../language';
import { AddressBook } from './address-book';

export function ContactsScreen(): ReactElement {
  return (
    <Screen
      title={t('Address book')}
      back={{ label: t('App settings'), to: { screen: 'settings' } }}
      terms={['address']}
    >
      <Card>
        <AddressBook />
      </Card>
    </Screen>
  );
}
