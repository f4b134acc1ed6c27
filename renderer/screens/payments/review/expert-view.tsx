import type { ReactElement, ReactNode } from 'react';
import type { PsbtField, Review } from '../../../../shared/api/payments';
import { Address, Amount, Badge, Code, Dialog, Disclosure, Loaded, Tabs, useShowMore } from '../../../components';
import { t } from '../../../language';
import { useApi } from '../../../state/api';

const LONG_CHARACTERS = 300;

function FieldValue({ value }: { value: string }): ReactElement {
  if (value.length <= LONG_CHARACTERS) return <Code value={value} />;
  return (
    <Disclosure summary={t('{value, plural, one {# character} other {# characters}}', { value: value.length })}>
      <Code value={value} copy label={t('Copy the value')} />
    </Disclosure>
  );
}

function Table({ headings, rows }: { headings: string[]; rows: (() => ReactNode[])[] }): ReactElement {
  const [shown, more] = useShowMore(rows, 100);
  return (
    <>
      <table className="table expert">
        <thead>
          <tr>
            {headings.map((heading) => (
              <th key={heading} scope="col">
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {shown.map((cells, row) => (
            <tr key={row}>
              {cells().map((cell, column) => (
                <td key={headings[column]}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {more}
    </>
  );
}

function fieldCells({ section, name, keyHex, value }: PsbtField): ReactNode[] {
  const foreign = name === 'Unknown' || name === 'Proprietary';
  return [
    section,
    foreign ? (
      <Badge key="name" tone="warn">
        {name}
      </Badge>
    ) : (
      name
    ),
    <div key="content" className="stack">
      {keyHex && (
        <div className="muted">
          <FieldValue value={keyHex} />
        </div>
      )}
      <FieldValue value={value} />
    </div>,
  ];
}

function Fields({ id }: { id: string }): ReactElement {
  return (
    <Loaded query={useApi('payment.fields', { id })}>
      {({ fields }) => (
        <Table
          headings={[t('Section'), t('Field'), t('Key and value')]}
          rows={fields.map((field) => () => fieldCells(field))}
        />
      )}
    </Loaded>
  );
}

export function ExpertView({ review, onClose }: { review: Review; onClose(): void }): ReactElement {
  const amount = (sats: number | null): ReactNode => (sats === null ? t('Unknown') : <Amount sats={sats} />);
  const inputs = review.inputs.map(({ outpoint, address, ours, sats }, index) => () => [
    `${index + 1} · ${ours ? t('ours') : t('foreign')}`,
    <div key="coin" className="stack">
      <Code value={outpoint} />
      {address && <Address value={address} />}
    </div>,
    amount(sats),
  ]);
  const outputs = review.outputs.map(({ address, data, role, place, sats }, index) => () => [
    `${index + 1} · ${place ? `${place.branch} ${place.index}` : role}`,
    address ? <Address key="address" value={address} /> : <Code key="data" value={data ?? t('No address')} />,
    amount(sats),
  ]);
  return (
    <Dialog title={t('Expert view')} size="full" onClose={onClose}>
      <Tabs
        label={t('Parts of the transaction')}
        tabs={[
          { value: 'fields', label: t('PSBT fields'), content: <Fields id={review.id} /> },
          {
            value: 'inputs',
            label: t('{inputs, plural, one {# input} other {# inputs}}', { inputs: inputs.length }),
            content: <Table headings={[t('Input'), t('Coin'), t('Amount')]} rows={inputs} />,
          },
          {
            value: 'outputs',
            label: t('{outputs, plural, one {# output} other {# outputs}}', { outputs: outputs.length }),
            content: <Table headings={[t('Output'), t('Script'), t('Amount')]} rows={outputs} />,
          },
        ]}
      />
    </Dialog>
  );
}
