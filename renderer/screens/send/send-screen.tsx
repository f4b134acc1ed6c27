import { Plus, Sheet } from 'lucide-react';
import { type ReactElement, useMemo, useState } from 'react';
import type { InputOf } from '../../../shared/api';
import type { RecipientRow } from '../../../shared/api/files';
import type { WalletView } from '../../../shared/api/wallets';
import { Amount, Button, Callout, Card, Disclosure, Findings, Form, Row, Screen } from '../../components';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { navigate, type SendDraft } from '../../state/navigation';
import { useUnit } from '../../state/preferences';
import { useSettled } from '../../state/settled';
import { openReview } from '../payments/status';
import { BatchDialog } from './batch-dialog';
import { BatchTable } from './batch-table';
import { type Entry, isBlank, newEntry, recipientsOf } from './draft';
import { FeePicker } from './fee-picker';
import { CoinsField, type Note, NoteField, noteHex, PathCard } from './options';
import { QuoteBar } from './quote-bar';
import { RecipientFields } from './recipient-fields';

export function SendScreen({ wallet, draft = {} }: { wallet: WalletView; draft?: SendDraft }): ReactElement {
  const unit = useUnit();
  const [entries, setEntries] = useState(() => [newEntry(unit, { to: draft.text ?? '', max: draft.sweep ?? false })]);
  const [batch, setBatch] = useState<RecipientRow[]>([]);
  const [importing, setImporting] = useState<{ start?: Uint8Array } | null>(
    draft.recipients ? { start: draft.recipients } : null,
  );
  const [rate, setRate] = useState<number | null>(null);
  const [coins, setCoins] = useState(draft.coins ?? []);
  const [pathIndex, setPathIndex] = useState<number>();
  const [note, setNote] = useState<Note>({ text: '', as: 'text' });
  const [submitted, setSubmitted] = useState<InputOf<'spend.create'> | null>();

  const request = useMemo((): InputOf<'spend.create'> | null => {
    const recipients = recipientsOf(entries, batch);
    const dataHex = noteHex(note);
    if (!recipients || rate === null || dataHex === null || (recipients.length === 0 && !dataHex)) return null;
    const extras = { coins: coins.length > 0 ? coins : undefined, pathIndex, dataHex: dataHex || undefined };
    return { wallet: wallet.id, recipients, feeRateSatPerVb: rate, ...extras };
  }, [wallet.id, entries, batch, rate, coins, pathIndex, note]);

  const create = useAction('spend.create', openReview);
  const settled = useSettled(request, 300);
  // Once the payment exists it holds its coins, and a quote would complain of that.
  const quoting = useApi('spend.quote', create.pending ? null : settled, { keepPrevious: true });
  const stale = settled !== request || quoting.isPlaceholderData;
  const quote = request ? quoting.data : undefined;
  const error = (submitted === request && create.error) || (request && !stale ? quoting.error : null);
  const balance = useApi('chain.balance', { wallet: wallet.id }).data;
  const balanceSats = balance && balance.confirmedSats + balance.unconfirmedSats;

  function submit(): void {
    setSubmitted(request);
    if (request) void create.run(request);
    else setTimeout(() => document.querySelector<HTMLElement>('main [aria-invalid]')?.focus());
  }

  const change = (key: number, fields: Partial<Entry>): void =>
    setEntries((all) => all.map((entry) => (entry.key === key ? { ...entry, ...fields } : entry)));
  const tried = submitted !== undefined;
  const filled = entries.filter((entry) => !isBlank(entry));
  const several = entries.length > 1 || batch.length > 0;
  const receive = <Button onClick={() => navigate({ screen: 'receive', walletId: wallet.id })}>Receive bitcoin</Button>;

  return (
    <Screen
      title="Send"
      width="narrow"
      description={
        balanceSats !== undefined && (
          <>
            This wallet holds <Amount sats={balanceSats} />
          </>
        )
      }
    >
      {balanceSats === 0 && balance?.scan === 'done' && (
        <Callout title="There is nothing to send yet" actions={receive} />
      )}
      <Form onSubmit={submit}>
        <Card>
          {batch.length > 0 && <BatchTable rows={batch} atFirst={5} />}
          {entries.map((entry, index) => (
            <RecipientFields
              key={entry.key}
              entry={entry}
              number={several ? batch.length + index + 1 : null}
              quotedSats={stale ? undefined : quote?.amountsSats[filled.indexOf(entry)]}
              maxTaken={entries.some((other) => other.max && other !== entry)}
              insist={tried && (!isBlank(entry) || (filled.length === 0 && batch.length === 0 && !note.text))}
              onChange={(fields) => change(entry.key, fields)}
              onRemove={several ? () => setEntries(entries.filter((other) => other !== entry)) : undefined}
            />
          ))}
          <Row wrap>
            <Button size="small" icon={Plus} onClick={() => setEntries([...entries, newEntry(unit)])}>
              Add a recipient
            </Button>
            <Button size="small" icon={Sheet} onClick={() => setImporting({})}>
              {batch.length > 0 ? 'Replace the list' : 'Pay a list'}
            </Button>
            {batch.length > 0 && (
              <Button
                size="small"
                variant="ghost"
                onClick={() => {
                  setBatch([]);
                  if (entries.length === 0) setEntries([newEntry(unit)]);
                }}
              >
                Remove the list
              </Button>
            )}
          </Row>
        </Card>
        <Card>
          <FeePicker insist={tried} onChange={setRate} />
          <Disclosure summary="Coins and public note" open={draft.coins !== undefined}>
            <CoinsField wallet={wallet} coins={coins} onChange={setCoins} />
            <NoteField note={note} onChange={setNote} />
          </Disclosure>
        </Card>
        {wallet.paths.length > 1 && (
          <PathCard wallet={wallet} pathIndex={pathIndex} quotedIndex={quote?.pathIndex} onChange={setPathIndex} />
        )}
        <Findings findings={quote?.findings.slice(0, 10) ?? []} />
        <QuoteBar quote={quote} stale={stale} error={error} busy={create.pending} />
      </Form>
      {importing && (
        <BatchDialog
          start={importing.start}
          onClose={() => setImporting(null)}
          onUse={(rows) => {
            setBatch(rows);
            setEntries(filled);
            setImporting(null);
          }}
        />
      )}
    </Screen>
  );
}
