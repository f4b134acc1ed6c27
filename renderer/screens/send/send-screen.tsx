import { Plus, Sheet } from 'lucide-react';
import { type ReactElement, useMemo, useState } from 'react';
import type { InputOf } from '../../../shared/api';
import type { WalletView } from '../../../shared/api/wallets';
import { Amount, Button, Callout, Card, Disclosure, Findings, Form, Row, Screen } from '../../components';
import { rich, t } from '../../language';
import { useTask } from '../../state/action';
import { useApi } from '../../state/api';
import { forgetKept, useKept } from '../../state/kept';
import { navigate, type SendDraft } from '../../state/navigation';
import { useUnit } from '../../state/preferences';
import { useSettled } from '../../state/settled';
import { openReview } from '../payments/status';
import { BatchDialog } from './batch-dialog';
import { BatchTable } from './batch-table';
import { type Entry, isBlank, newEntry, newForm, recipientsOf, type SendForm } from './draft';
import { FeePicker } from './fee-picker';
import { CoinsField, NoteField, noteHex, ownersPath, PathCard } from './options';
import { QuoteBar } from './quote-bar';
import { RecipientFields } from './recipient-fields';

export function SendScreen({ wallet, draft }: { wallet: WalletView; draft?: SendDraft }): ReactElement {
  const unit = useUnit();
  const formKey = `send ${wallet.id}`;
  const [form, setForm] = useKept(formKey, () => newForm(unit, draft ?? {}), draft !== undefined);
  const { entries, batch, coins, note, label, editing } = form;
  const pathIndex = form.pathIndex ?? ownersPath(wallet);
  const update = (fields: Partial<SendForm>): void => setForm((before) => ({ ...before, ...fields }));
  const setEntries = (next: Entry[]): void => update({ entries: next });
  const [importing, setImporting] = useState<{ start?: Uint8Array } | null>(
    draft?.recipients ? { start: draft.recipients } : null,
  );
  const [rate, setRate] = useState<number | null>(null);
  const [startsOpen] = useState(coins.length > 0 || note.text !== '');
  const [submitted, setSubmitted] = useState<InputOf<'spend.create'> | null>();

  const request = useMemo((): InputOf<'spend.create'> | null => {
    const recipients = recipientsOf(entries, batch);
    const dataHex = noteHex(note);
    if (!recipients || rate === null || dataHex === null || (recipients.length === 0 && !dataHex)) return null;
    const extras = {
      coins: coins.length > 0 ? coins : undefined,
      pathIndex,
      dataHex: dataHex || undefined,
      label,
      editing,
    };
    return { wallet: wallet.id, recipients, feeRateSatPerVb: rate, ...extras };
  }, [wallet.id, entries, batch, rate, coins, pathIndex, note, label, editing]);

  const create = useTask(async (call, input: InputOf<'spend.create'>) => {
    const review = await call('spend.create', input);
    // Left filled in, it would invite the same payment again.
    forgetKept(formKey);
    return review;
  }, openReview);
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
    setForm((before) => ({
      ...before,
      entries: before.entries.map((entry) => (entry.key === key ? { ...entry, ...fields } : entry)),
    }));
  const tried = submitted !== undefined;
  const filled = entries.filter((entry) => !isBlank(entry));
  const several = entries.length > 1 || batch.length > 0;
  const receive = (
    <Button onClick={() => navigate({ screen: 'receive', walletId: wallet.id })}>{t('Receive bitcoin')}</Button>
  );

  return (
    <Screen
      title={editing ? t('Edit the payment') : t('Send')}
      actions={
        (editing || filled.length + batch.length > 0) && (
          <Button
            variant="ghost"
            size="small"
            onClick={() => navigate({ screen: 'send', walletId: wallet.id, draft: {} })}
          >
            {editing ? t('Stop editing') : t('Clear the form')}
          </Button>
        )
      }
      width="narrow"
      terms={['fee']}
      description={
        balanceSats !== undefined && rich('This wallet holds {amount}', { amount: <Amount sats={balanceSats} /> })
      }
    >
      {balanceSats === 0 && balance?.scan === 'done' && (
        <Callout title={t('There is nothing to send yet')} actions={receive} />
      )}
      {editing && (
        <Callout>
          {t('This takes the place of the unsent payment. Any signatures on that one must be given again.')}
        </Callout>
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
              {t('Add a recipient')}
            </Button>
            <Button size="small" icon={Sheet} onClick={() => setImporting({})}>
              {batch.length > 0 ? t('Replace the list') : t('Pay a list')}
            </Button>
            {batch.length > 0 && (
              <Button
                size="small"
                variant="ghost"
                onClick={() => {
                  update({ batch: [] });
                  if (entries.length === 0) setEntries([newEntry(unit)]);
                }}
              >
                {t('Remove the list')}
              </Button>
            )}
          </Row>
        </Card>
        <Card>
          <FeePicker start={form.fee} onChoice={(fee) => update({ fee })} insist={tried} onChange={setRate} />
          <Disclosure summary={t('Coins and public note')} open={startsOpen}>
            <CoinsField wallet={wallet} coins={coins} onChange={(next) => update({ coins: next })} />
            <NoteField note={note} onChange={(next) => update({ note: next })} />
          </Disclosure>
        </Card>
        {wallet.paths.length > 1 && (
          <PathCard wallet={wallet} pathIndex={pathIndex} onChange={(next) => update({ pathIndex: next })} />
        )}
        <Findings findings={quote?.findings.slice(0, 10) ?? []} />
        <QuoteBar quote={quote} stale={stale} error={error} busy={create.pending} />
      </Form>
      {importing && (
        <BatchDialog
          start={importing.start}
          onClose={() => setImporting(null)}
          onUse={(rows) => {
            update({ batch: rows, entries: filled });
            setImporting(null);
          }}
        />
      )}
    </Screen>
  );
}
