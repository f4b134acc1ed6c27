import { toast } from '../components/toast';
import { t } from '../language';
import { call, refreshAll } from './api';

/** For labels edited in place, where several may be saved at once and a row has no room for an error. */
export function saveLabel(wallet: string, type: 'tx' | 'addr' | 'output', ref: string, label: string): void {
  call('label.set', { wallet, type, ref, label }).then(refreshAll, (error: Error) =>
    toast(t('The label was not saved. {message}', { message: error.message }), 'danger'),
  );
}
