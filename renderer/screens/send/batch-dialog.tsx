import './batch.css';
import { type ReactElement, useEffect, useState } from 'react';
import type { RecipientList, RecipientRow, TableChoices, TableView } from '../../../shared/api/files';
import { plainText, textBytes } from '../../../shared/text';
import { count } from '../../../shared/words';
import { ActionStatus, Button, Callout, Dialog, FileDrop, TextArea, useShowMore } from '../../components';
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
      title={`Nothing is added until ${count(problems.length, 'problem is', 'problems are')} mended`}
    >
      <ul className="batch-problems">
        {shown.map(({ line, message }) => (
          <li key={`${line} ${message}`}>
            Line {line}: {plainText(message)}
          </li>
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
      <Button onClick={() => onChange({ ...choices, overrideUnit: 'btc' })}>They are BTC</Button>
      <Button onClick={() => onChange({ ...choices, overrideUnit: 'sat' })}>They are sats</Button>
    </>
  );
  return (
    <>
      {table.question && <Callout tone="warn">{plainText(table.question)}</Callout>}
      {list && problems.length < list.problems.length && (
        <Callout tone="warn" title="Which unit are the amounts in?" actions={unitButtons}>
          The list does not say, and Quorate does not guess.
        </Callout>
      )}
      {problems.length > 0 && <Problems problems={problems} />}
      <BatchColumns table={table} choices={choices} onChange={onChange} />
      {list && list.notes.length > 0 && <p className="muted small">{plainText(list.notes.join(' '))}</p>}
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
      <Button onClick={() => setReading(null)}>Back</Button>
      <Button variant="primary" disabled={rows.length === 0} busy={reader.pending} onClick={() => onUse(rows)}>
        {rows.length > 0 ? `Add ${count(rows.length, 'recipient')}` : 'Add the recipients'}
      </Button>
    </>
  ) : (
    <Button variant="primary" busy={reader.pending} disabled={!pasted.trim()} onClick={() => read(textBytes(pasted))}>
      Preview
    </Button>
  );
  return (
    <Dialog
      title="Pay a list of recipients"
      description={
        reading
          ? 'Check the columns, the unit and the total.'
          : 'One row for each: an address, an amount and, if you like, a label.'
      }
      size="wide"
      footer={footer}
      onClose={onClose}
    >
      <ActionStatus action={reader} />
      {reading && <Outcome reading={reading} onChange={(choices) => read(reading.content, choices)} />}
      {wantsRows && (
        <>
          <FileDrop label="Choose a spreadsheet or CSV file" onFile={({ bytes }) => read(bytes)} />
          <TextArea
            label="Or paste rows from a spreadsheet"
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
