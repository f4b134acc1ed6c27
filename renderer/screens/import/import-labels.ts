import { toast } from '../../components';
import { t } from '../../language';
import type { Caller } from '../../state/action';

export async function importLabels(call: Caller, wallet: string, content: Uint8Array): Promise<void> {
  const { imported, notes } = await call('label.import', { wallet, content });
  toast(
    [t('Imported {imported, plural, one {# label} other {# labels}}.', { imported }), ...notes].join(' '),
    notes.length > 0 ? 'danger' : 'success',
  );
}
