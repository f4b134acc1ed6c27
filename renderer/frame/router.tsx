import type { ReactElement } from 'react';
import type { WalletView } from '../../shared/api/wallets';
import { must } from '../../shared/errors';
import { AlwaysShowAmounts } from '../components';
import { AddWalletScreen } from '../screens/add-wallet/add-wallet-screen';
import { BsmsScreen } from '../screens/bsms/bsms-screen';
import { CoinsScreen } from '../screens/coins/coins-screen';
import { ContactsScreen } from '../screens/contacts/contacts-screen';
import { CosignersScreen } from '../screens/cosigners/cosigners-screen';
import { ImportWalletScreen } from '../screens/import/import-wallet-screen';
import { NodeScreen } from '../screens/node/node-screen';
import { OverviewScreen } from '../screens/overview/overview-screen';
import { TransactionScreen } from '../screens/overview/transaction-screen';
import { WalletsScreen } from '../screens/overview/wallets-screen';
import { PaymentsScreen } from '../screens/payments/payments-screen';
import { ProofScreen } from '../screens/payments/proof-screen';
import { ProofsScreen } from '../screens/payments/proofs-screen';
import { ReviewScreen } from '../screens/payments/review-screen';
import { ReceiveScreen } from '../screens/receive/receive-screen';
import { RecoverScreen } from '../screens/recover/recover-screen';
import { RecoveryScreen } from '../screens/recover/recovery-screen';
import { RemoteScreen } from '../screens/remote/remote-screen';
import { ReplaceKeyScreen } from '../screens/replace-key/replace-key-screen';
import { SendScreen } from '../screens/send/send-screen';
import { SettingsScreen } from '../screens/settings/settings-screen';
import { SecureScreen } from '../screens/setup/secure-screen';
import { SetupScreen } from '../screens/setup/setup-screen';
import { WalletSettingsScreen } from '../screens/wallet-settings/wallet-settings-screen';
import type { Route } from '../state/navigation';

/** Home is the first wallet. So is a wallet that has been deleted, perhaps by the command line. */
export function resolveRoute(route: Route, wallets: WalletView[]): Route {
  const gone = 'walletId' in route && !wallets.some(({ id }) => id === route.walletId);
  if (route.screen !== 'home' && !gone) return route;
  return wallets[0] ? { screen: 'overview', walletId: wallets[0].id } : { screen: 'add-wallet' };
}

function WalletScreen({
  route,
  wallet,
}: {
  route: Extract<Route, { walletId: string }>;
  wallet: WalletView;
}): ReactElement {
  switch (route.screen) {
    case 'overview':
      return <OverviewScreen wallet={wallet} />;
    case 'receive':
      return <ReceiveScreen wallet={wallet} />;
    case 'send':
      return (
        <AlwaysShowAmounts value>
          <SendScreen wallet={wallet} draft={route.draft} />
        </AlwaysShowAmounts>
      );
    case 'payments':
      return <PaymentsScreen wallet={wallet} />;
    case 'payment':
      return (
        <AlwaysShowAmounts value>
          <ReviewScreen wallet={wallet} id={route.id} />
        </AlwaysShowAmounts>
      );
    case 'coins':
      return <CoinsScreen wallet={wallet} />;
    case 'cosigners':
      return <CosignersScreen wallet={wallet} />;
    case 'proofs':
      return <ProofsScreen wallet={wallet} />;
    case 'proof':
      return <ProofScreen wallet={wallet} id={route.id} />;
    case 'wallet-settings':
      return <WalletSettingsScreen wallet={wallet} />;
    case 'transaction':
      return <TransactionScreen wallet={wallet} txid={route.id} />;
    case 'replace-key':
      return <ReplaceKeyScreen wallet={wallet} />;
    case 'recovery':
      return <RecoveryScreen wallet={wallet} />;
    case 'secure':
      return <SecureScreen wallet={wallet} />;
  }
}

export function CurrentScreen({ route, wallet }: { route: Route; wallet: WalletView | undefined }): ReactElement {
  if ('walletId' in route) return <WalletScreen route={route} wallet={must(wallet, 'the wallet of the route')} />;
  switch (route.screen) {
    case 'home':
    case 'add-wallet':
      return <AddWalletScreen />;
    case 'setup':
      return <SetupScreen />;
    case 'import-wallet':
      return <ImportWalletScreen file={route.file} />;
    case 'bsms':
      return <BsmsScreen />;
    case 'wallets':
      return <WalletsScreen />;
    case 'contacts':
      return <ContactsScreen />;
    case 'recover':
      return <RecoverScreen />;
    case 'remote':
      return <RemoteScreen />;
    case 'node':
      return <NodeScreen />;
    case 'settings':
      return <SettingsScreen />;
  }
}
