import { Download } from 'lucide-react';
import type { ReactElement } from 'react';
import type { HistoryFilter, HistoryTotals } from '../../../shared/api/chain';
import { Amount, Button, ErrorNote, SelectField, TextField } from '../../components';
import { t } from '../../language';
import { useAction } from '../../state/action';
import { saveFile } from '../../state/files';

const KINDS = [
  { value: '', label: t('Any') },
  { value: 'received', label: t('Received') },
  { value: 'sent', label: t('Sent') },
  { value: 'self', label: t('Moved within the wallet') },
] as const;
const STATES = [
  { value: '', label: t('Any') },
  { value: 'confirmed', label: t('Confirmed') },
  { value: 'pending', label: t('Pending') },
  { value: 'taken-back', label: t('Taken back') },
] as const;
const ORDERS = [
  { value: 'newest', label: t('Newest first'), filter: {} },
  { value: 'oldest', label: t('Oldest first'), filter: { sort: 'date', reverse: true } },
  { value: 'largest', label: t('Largest first'), filter: { sort: 'amount' } },
  { value: 'label', label: t('By label'), filter: { sort: 'label' } },
  { value: 'direction', label: t('By direction'), filter: { sort: 'direction' } },
  { value: 'state', label: t('By state'), filter: { sort: 'state', reverse: true } },
] as const;

/** As chosen and typed. The days are those of this computer's time zone. */
export interface FilterForm {
  from: string;
  to: string;
  kind: (typeof KINDS)[number]['value'];
  state: (typeof STATES)[number]['value'];
  label: string;
  order: (typeof ORDERS)[number]['value'];
}

export const NO_FILTER: FilterForm = { from: '', to: '', kind: '', state: '', label: '', order: 'newest' };

function midnight(day: string, daysLater: number): number | undefined {
  const date = new Date(`${day}T00:00`);
  return date.setDate(date.getDate() + daysLater) / 1000 || undefined;
}

export function filterOf({ from, to, kind, state, label, order }: FilterForm): HistoryFilter {
  return {
    from: from ? midnight(from, 0) : undefined,
    until: to ? midnight(to, 1) : undefined,
    kind: kind || undefined,
    state: state || undefined,
    label: label.trim() || undefined,
    ...ORDERS.find(({ value }) => value === order)?.filter,
  };
}

interface HistoryFiltersProps {
  form: FilterForm;
  /** What the list shows, and so what is saved. */
  query: HistoryFilter & { wallet: string };
  totals: HistoryTotals | undefined;
  onChange(form: FilterForm): void;
}

export function HistoryFilters({ form, query, totals, onChange }: HistoryFiltersProps): ReactElement {
  const save = useAction('file.historyCsv', saveFile);
  const set = (change: Partial<FilterForm>): void => onChange({ ...form, ...change });
  return (
    <section className="history-filters stack gap-4" aria-label={t('Filters and totals')}>
      <div className="history-fields">
        <TextField type="date" label={t('From')} value={form.from} onChange={(from) => set({ from })} />
        <TextField type="date" label={t('Until')} value={form.to} onChange={(to) => set({ to })} />
        <SelectField label={t('Direction')} value={form.kind} options={KINDS} onChange={(kind) => set({ kind })} />
        <SelectField label={t('State')} value={form.state} options={STATES} onChange={(state) => set({ state })} />
        <TextField
          label={t('Label contains')}
          maxLength={200}
          value={form.label}
          onChange={(label) => set({ label })}
        />
        <SelectField label={t('Order')} value={form.order} options={ORDERS} onChange={(order) => set({ order })} />
      </div>
      <div className="row gap-4" data-wrap data-justify="between">
        <dl className="quote">
          <div>
            <dt>{t('Received')}</dt>
            <dd>{totals && <Amount sats={totals.receivedSats} />}</dd>
          </div>
          <div>
            <dt>{t('Sent')}</dt>
            <dd>{totals && <Amount sats={totals.sentSats} />}</dd>
          </div>
          <div>
            <dt>{t('Fees')}</dt>
            <dd>{totals && <Amount sats={totals.feeSats} />}</dd>
          </div>
        </dl>
        <Button size="small" icon={Download} busy={save.pending} onClick={() => void save.run(query)}>
          {t('Save these as CSV')}
        </Button>
      </div>
      <ErrorNote error={save.error} />
    </section>
  );
}
