import { Download } from 'lucide-react';
import type { ReactElement } from 'react';
import type { HistoryFilter, HistoryTotals } from '../../../shared/api/chain';
import { Amount, Button, ErrorNote, SelectField, TextField } from '../../components';
import { useAction } from '../../state/action';
import { saveFile } from '../../state/files';

const KINDS = [
  { value: '', label: 'Any' },
  { value: 'received', label: 'Received' },
  { value: 'sent', label: 'Sent' },
  { value: 'self', label: 'Moved within the wallet' },
] as const;
const STATES = [
  { value: '', label: 'Any' },
  { value: 'confirmed', label: 'Confirmed' },
  { value: 'pending', label: 'Pending' },
  { value: 'taken-back', label: 'Taken back' },
] as const;
const ORDERS = [
  { value: 'newest', label: 'Newest first', filter: {} },
  { value: 'oldest', label: 'Oldest first', filter: { sort: 'date', reverse: true } },
  { value: 'largest', label: 'Largest first', filter: { sort: 'amount' } },
  { value: 'label', label: 'By label', filter: { sort: 'label' } },
  { value: 'direction', label: 'By direction', filter: { sort: 'direction' } },
  { value: 'state', label: 'By state', filter: { sort: 'state', reverse: true } },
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
    <section className="history-filters stack gap-4" aria-label="Filters and totals">
      <div className="history-fields">
        <TextField type="date" label="From" value={form.from} onChange={(from) => set({ from })} />
        <TextField type="date" label="Until" value={form.to} onChange={(to) => set({ to })} />
        <SelectField label="Direction" value={form.kind} options={KINDS} onChange={(kind) => set({ kind })} />
        <SelectField label="State" value={form.state} options={STATES} onChange={(state) => set({ state })} />
        <TextField label="Label contains" maxLength={200} value={form.label} onChange={(label) => set({ label })} />
        <SelectField label="Order" value={form.order} options={ORDERS} onChange={(order) => set({ order })} />
      </div>
      <div className="row gap-4" data-wrap data-justify="between">
        <dl className="quote">
          <div>
            <dt>Received</dt>
            <dd>{totals && <Amount sats={totals.receivedSats} />}</dd>
          </div>
          <div>
            <dt>Sent</dt>
            <dd>{totals && <Amount sats={totals.sentSats} />}</dd>
          </div>
          <div>
            <dt>Fees</dt>
            <dd>{totals && <Amount sats={totals.feeSats} />}</dd>
          </div>
        </dl>
        <Button size="small" icon={Download} busy={save.pending} onClick={() => void save.run(query)}>
          Save these as CSV
        </Button>
      </div>
      <ErrorNote error={save.error} />
    </section>
  );
}
