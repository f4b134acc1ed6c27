import './batch.css';
import { type ReactElement, useEffect, useState } from 'react';
import type { RecipientList, RecipientRow, TableChoices, TableView } from '../../../shared/api/files';
import { plainText, textBytes } from '../../../shared/text';
import { ActionStatus, Button, Callout, Dialog, FileDrop, TextArea, useShowMore } from '../../components';
import { said, t } from '../../language';
import { useTask } from '../../state/action';
import { BatchColumns } from './batch-columns';
import { BatchTable } from './batch-table';

interface BatchDialogProps {
  /** A file that came through Import. */
  start?: Uint8Array;
  onUse(rows: RecipientRow[]): void;
  onClose(): void;
}

function Problems({ problems }: Pick<RecipientList, 'problems'>): ReactElement {
  const [shown, more] = useShowMore(problems, 20);
  return (
    <Callout
      tone="danger"
      title={t('Nothing is added until {problems, plural, one {# problem is} other {# problems are}} mended', {
        problems: problems.length,
      })}
    >
      <ul className="batch-problems">
        {shown.map(({ line, message }) => (
          <li key={`${line} ${message}`}>{t('Line {line}: {message}', { line, message: plainText(message) })}</li>
        ))}
      </ul>
      {more}
    </Callout>
  );
}

interface Reading {
  content: Uint8Array;
  choices: TableChoices;
  table: TableView;
  /** Null while the table has a question. */
  list: RecipientList | null;
}

function Outcome({ reading, onChange }: { reading: Reading; onChange(choices: TableChoices): void }): ReactElement {
  const { table, choices, list } = reading;
  const problems = list?.problems.filter(({ code }) => code !== 'missing-unit') ?? [];
  const unitButtons = (
    <>
      <Button onClick={() => onChange({ ...choices, overrideUnit: 'btc' })}>{t('They are BTC')}</Button>
      <Button onClick={() => onChange({ ...choices, overrideUnit: 'sat' })}>{t('They are sats')}</Button>
    </>
  );
  return (
    <>
      {table.question && <Callout tone="warn">{plainText(said(table.question))}</Callout>}
      {list && problems.length < list.problems.length && (
        <Callout tone="warn" title={t('Which unit are the amounts in?')} actions={unitButtons}>
          {t('The list does not say, and Quorate does not guess.')}
        </Callout>
      )}
      {problems.length > 0 && <Problems problems={problems} />}
      <BatchColumns table={table} choices={choices} onChange={onChange} />
      {list && list.notes.length > 0 && <p className="muted small">{plainText(said(list.notes.join(' ')))}</p>}
      {list?.problems.length === 0 && <BatchTable rows={list.rows} atFirst={50} />}
    </>
  );
}

export function BatchDialog({ start, onUse, onClose }: BatchDialogProps): ReactElement {
  const [pasted, setPasted] = useState('');
  const [reading, setReading] = useState<Reading | null>(null);
  const reader = useTask(async (call, { content, choices }: Pick<Reading, 'content' | 'choices'>): Promise<Reading> => {
    const table = await call('file.viewTable', { content, ...choices });
    const list = table.question ? null : await call('file.readRecipients', { content, ...choices });
    return { content, choices, table, list };
  }, setReading);
  const read = (content: Uint8Array, choices: TableChoices = {}): void => void reader.run({ content, choices });
  useEffect(() => start && read(start), []);

  const rows = reading?.list?.problems.length === 0 ? reading.list.rows : [];
  const wantsRows = !reading || (reading.list?.problems.some(({ code }) => code !== 'missing-unit') ?? false);
  const footer = !wantsRows ? (
    <>
      <Button onClick={() => setReading(null)}>{t('Back')}</Button>
      <Button variant="primary" disabled={rows.length === 0} busy={reader.pending} onClick={() => onUse(rows)}>
        {rows.length > 0
          ? t('Add {rows, plural, one {# recipient} other {# recipients}}', { rows: rows.length })
          : t('Add the recipients')}
      </Button>
    </>
  ) : (
    <Button variant="primary" busy={reader.pending} disabled={!pasted.trim()} onClick={() => read(textBytes(pasted))}>
      {t('Preview')}
    </Button>
  );
  return (
    <Dialog
      title={t('Pay a list of recipients')}
      description={
        reading
          ? t('Check the columns, the unit and the total.')
          : t('One row for each: an address, an amount and, if you like, a label.')
      }
      size="wide"
      footer={footer}
      onClose={onClose}
    >
      <ActionStatus action={reader} />
      {reading && <Outcome reading={reading} onChange={(choices) => read(reading.content, choices)} />}
      {wantsRows && (
        <>
          <FileDrop label={t('Choose a spreadsheet or CSV file')} onFile={({ bytes }) => read(bytes)} />
          <TextArea
            label={t('Or paste rows from a spreadsheet')}
            mono
            rows={6}
            wrap="off"
            placeholder="address, amount (BTC), label"
            value={pasted}
            onChange={setPasted}
          />
        </>
      )}
    </Dialog>
  );
}
