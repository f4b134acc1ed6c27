import type { ReactElement } from 'react';
import { UNIT_NAMES } from '../../../shared/amounts';
import type { TableChoices, TableView } from '../../../shared/api/files';
import { SelectField, Stack, UserText } from '../../components';
import { t } from '../../language';

interface BatchColumnsProps {
  table: TableView;
  choices: TableChoices;
  onChange(choices: TableChoices): void;
}

const NONE = 0;

function FileRows({ table }: Pick<BatchColumnsProps, 'table'>): ReactElement {
  const { headings, rows, rowCount, addressColumn, amountColumn, labelColumn } = table;
  const columns = headings.map((heading, at) => ({ heading, number: at + 1 }));
  const isUsed = (number: number): boolean => [addressColumn, amountColumn, labelColumn].includes(number);
  const title =
    rowCount > rows.length
      ? t('The first {rows} of {rowCount, plural, one {# row} other {# rows}}', { rows: rows.length, rowCount })
      : t('The file’s rows');
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a wide table is scrolled by keyboard too
    <section className="batch-file" aria-label={title} tabIndex={0}>
      <table className="table">
        <caption className={rowCount > rows.length ? 'muted small' : 'sr-only'}>{title}</caption>
        <thead>
          <tr>
            <th scope="col">{t('Line')}</th>
            {columns.map(({ heading, number }) => (
              <th key={number} scope="col" data-used={isUsed(number) || undefined}>
                <UserText>{heading || t('Column {number}', { number })}</UserText>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(({ line, cells }) => (
            <tr key={line}>
              <td>{line}</td>
              {columns.map(({ number }) => (
                <td key={number} data-used={isUsed(number) || undefined}>
                  <UserText>{cells[number - 1] ?? ''}</UserText>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

/** The file as it is, and what each column is taken for. */
export function BatchColumns({ table, choices, onChange }: BatchColumnsProps): ReactElement {
  const columns = table.headings.map((heading, at) => ({
    value: at + 1,
    label: heading || t('Column {at}', { at: at + 1 }),
  }));
  const open = { label: t('Choose…'), disabled: true };
  const required = (label: string, name: 'addressColumn' | 'amountColumn'): ReactElement => (
    <SelectField
      label={label}
      value={table[name] ?? NONE}
      options={table[name] === null ? [{ ...open, value: NONE }, ...columns] : columns}
      // A unit that was chosen for one column says nothing of another.
      onChange={(column) =>
        onChange({ ...choices, [name]: column, ...(name === 'amountColumn' && { overrideUnit: undefined }) })
      }
    />
  );
  const units = (['btc', 'sat'] as const).map((value) => ({ value, label: UNIT_NAMES[value] }));
  const sheets = table.sheets.map((value) => ({ value, label: value }));
  return (
    <Stack gap={3}>
      {(sheets.length > 1 || (sheets.length > 0 && table.sheet === null)) && (
        <SelectField
          label={t('Sheet')}
          value={table.sheet ?? ''}
          options={table.sheet === null ? [{ ...open, value: '' }, ...sheets] : sheets}
          onChange={(sheet) => onChange({ sheet })}
        />
      )}
      {columns.length > 0 && (
        <>
          <FileRows table={table} />
          <div className="batch-columns">
            {required(t('Addresses'), 'addressColumn')}
            {required(t('Amounts'), 'amountColumn')}
            <SelectField<'btc' | 'sat' | ''>
              label={t('Unit')}
              value={choices.overrideUnit ?? table.unit ?? ''}
              options={table.unit ? units : [{ value: '', label: t('As each row says') }, ...units]}
              onChange={(unit) => onChange({ ...choices, overrideUnit: unit || undefined })}
            />
            <SelectField
              label={t('Labels')}
              value={table.labelColumn ?? NONE}
              options={[{ value: NONE, label: t('None') }, ...columns]}
              onChange={(column) => onChange({ ...choices, labelColumn: column === NONE ? null : column })}
            />
          </div>
        </>
      )}
    </Stack>
  );
}
