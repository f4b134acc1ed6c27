import { type ReactElement, useEffect, useState } from 'react';
import type { Unit } from '../../../shared/amounts';
import type { RecipientList, RecipientRow } from '../../../shared/api/files';
import { plainText, textBytes } from '../../../shared/text';
import { count } from '../../../shared/words';
import { ActionStatus, Button, Callout, Dialog, FileDrop, TextArea, useShowMore } from '../../components';
import { useAction } from '../../state/action';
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

export function BatchDialog({ start, onUse, onClose }: BatchDialogProps): ReactElement {
  const [pasted, setPasted] = useState('');
  const [{ content, unit: answered }, setSource] = useState<{ content?: Uint8Array; unit?: Unit }>({});
  const [reading, setReading] = useState<RecipientList | null>(null);
  const reader = useAction('file.readRecipients', setReading);

  function read(bytes: Uint8Array | undefined, unit?: Unit): void {
    setSource({ content: bytes, unit });
    setReading(null);
    if (bytes) void reader.run({ content: bytes, unit });
  }
  useEffect(() => read(start), []);

  const problems = reading?.problems.filter(({ code }) => answered || code !== 'missing-unit') ?? [];
  const lacksUnit = reading !== null && problems.length < reading.problems.length;
  const usable = reading?.problems.length === 0 && reading.rows.length > 0;
  const footer = usable ? (
    <>
      <Button onClick={() => read(undefined)}>Back</Button>
      <Button variant="primary" onClick={() => onUse(reading.rows)}>
        Add {count(reading.rows.length, 'recipient')}
      </Button>
    </>
  ) : (
    <Button variant="primary" busy={reader.pending} disabled={!pasted.trim()} onClick={() => read(textBytes(pasted))}>
      Preview
    </Button>
  );
  const unitButtons = (
    <>
      <Button onClick={() => read(content, 'btc')}>They are BTC</Button>
      <Button onClick={() => read(content, 'sat')}>They are sats</Button>
    </>
  );
  return (
    <Dialog
      title="Pay a list of recipients"
      description={
        usable
          ? 'Check the amounts and their unit.'
          : 'One row for each: an address, an amount and, if you like, a label.'
      }
      size="wide"
      footer={footer}
      onClose={onClose}
    >
      <ActionStatus action={reader} />
      {lacksUnit && (
        <Callout tone="warn" title="Which unit are the amounts in?" actions={unitButtons}>
          The list does not say, and Quorate does not guess.
        </Callout>
      )}
      {reading?.notes.map((note) => (
        <Callout key={note}>{plainText(note)}</Callout>
      ))}
      {problems.length > 0 && <Problems problems={problems} />}
      {usable ? (
        <BatchTable rows={reading.rows} atFirst={50} />
      ) : (
        <>
          <FileDrop label="Choose a CSV file" onFile={({ bytes }) => read(bytes)} />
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
