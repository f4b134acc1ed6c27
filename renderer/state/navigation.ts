import type { OutFile } from '../../shared/api/define';
import type { RecipientRow } from '../../shared/api/files';
import { sharedValue, useShared } from './value';

/** What the Send screen starts from. */
export interface SendDraft {
  /** An address or a `bitcoin:` URI. */
  text?: string;
  /** A CSV of recipients. */
  recipients?: Uint8Array;
  coins?: string[];
  sweep?: boolean;
  /** Another payment's recipients, label and data. */
  copy?: { rows: RecipientRow[]; label: string; dataHex: string };
  /** The unsent payment that this one is to take the place of. */
  editing?: { id: string; pathIndex: number; feeRateSatPerVb: number | null };
}

export type WalletTab = 'overview' | 'receive' | 'send' | 'payments' | 'coins' | 'cosigners' | 'wallet-settings';

export type Route =
  | {
      screen:
        | 'home'
        | 'add-wallet'
        | 'setup'
        | 'bsms'
        | 'remote'
        | 'node'
        | 'settings'
        | 'wallets'
        | 'contacts'
        | 'recover';
    }
  /** `file` is a wallet that came through Import. */
  | { screen: 'import-wallet'; file?: OutFile }
  | { screen: Exclude<WalletTab, 'send'> | 'proofs' | 'secure' | 'replace-key' | 'recovery'; walletId: string }
  | { screen: 'send'; walletId: string; draft?: SendDraft }
  | { screen: 'payment' | 'proof' | 'transaction'; walletId: string; id: string };

/** `visit` counts navigations, so that going to the screen already shown starts it afresh. */
export const place = sharedValue<{ route: Route; visit: number }>({ route: { screen: 'home' }, visit: 0 });

export function navigate(route: Route): void {
  place.set({ route, visit: place.get().visit + 1 });
}

export function useRoute(): Route {
  return useShared(place).route;
}
