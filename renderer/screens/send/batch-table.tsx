import type { ReactElement } from 'react';
import { totalSats } from '../../../shared/amounts';
import type { RecipientRow } from '../../../shared/api/files';
import { Address, Amount, Stack, UserText, useShowMore } from '../../components';
import { t } from '../../language';

export function BatchTable({ rows, atFirst }: { rows: RecipientRow[]; atFirst: number }): ReactElement {
  const [shown, more] = useShowMore(rows, atFirst);
  return (
    <Stack gap={2}>
      <div className="batch-total strong">
        <span>{t('In all, to {rows, plural, one {# recipient} other {# recipients}}', { rows: rows.length })}</span>
        <Amount sats={totalSats(rows)} both />
      </div>
      <table className="table batch">
        <thead>
          <tr>
            <th scope="col">{t('Line')}</th>
            <th scope="col">{t('Recipient')}</th>
            <th scope="col">{t('Amount')}</th>
          </tr>
        </thead>
        <tbody>
          {shown.map(({ line, address, label, sats }) => (
            <tr key={line}>
              <td className="muted">{line}</td>
              <td>
                {label && (
                  <div className="strong">
                    <UserText>{label}</UserText>
                  </div>
                )}
                <Address value={address} />
              </td>
              <td>
                <Amount sats={sats} both />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {more}
    </Stack>
  );
}
