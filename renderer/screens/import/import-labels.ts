import { count } from '../../../shared/words';
import { toast } from '../../components';
import type { Caller } from '../../state/action';

export async function importLabels(call: Caller, wallet: string, content: Uint8Array): Promise<void> {
  const { imported, notes } = await call('label.import', { wallet, content });
  toast([`Imported ${count(imported, 'label')}.`, ...notes].join(' '), notes.length > 0 ? 'danger' : 'success');
}
