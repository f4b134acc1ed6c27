import {
  ArrowDownLeft,
  ArrowUpRight,
  ChevronRight,
  CircleHelp,
  Coins,
  Eye,
  EyeOff,
  FileInput,
  House,
  LayoutGrid,
  ListChecks,
  Lock,
  type LucideIcon,
  Plus,
  Settings,
  Signature,
  SlidersHorizontal,
  Users,
} from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import type { WalletView } from '../../shared/api/wallets';
import { IconButton, UserText, useAmountsHidden } from '../components';
import { said, t } from '../language';
import { openManual } from '../screens/help/help-host';
import { openImport } from '../screens/import/import-host';
import { useOpenPayments } from '../screens/overview/open-payments';
import { WalletMark } from '../screens/overview/wallet-mark';
import { useUnfinishedSetup } from '../screens/setup/stored-draft';
import { useAction } from '../state/action';
import { navigate, type Route, type WalletTab } from '../state/navigation';
import { amountsPreference } from '../state/preferences';
import { useSession } from '../state/session';
import { Brand } from './brand';
import { NodeState } from './node-state';
import type { WalletName } from './wallets';

const TABS: { screen: WalletTab; label: string; icon: LucideIcon; also?: Route['screen'][] }[] = [
  { screen: 'overview', label: t('Overview'), icon: House, also: ['transaction', 'recovery'] },
  { screen: 'receive', label: t('Receive'), icon: ArrowDownLeft },
  { screen: 'send', label: t('Send'), icon: ArrowUpRight },
  { screen: 'payments', label: t('Payments'), icon: Signature, also: ['payment'] },
  { screen: 'coins', label: t('Coins'), icon: Coins },
  { screen: 'cosigners', label: t('Cosigners'), icon: Users, also: ['proofs', 'proof', 'secure', 'replace-key'] },
  { screen: 'wallet-settings', label: t('Settings'), icon: SlidersHorizontal },
];
const ADDING: Route['screen'][] = ['add-wallet', 'setup', 'import-wallet', 'recover', 'bsms', 'remote'];

interface LinkProps {
  icon: LucideIcon;
  current?: boolean;
  children: ReactNode;
  onClick(): void;
}

function SideLink({ icon: Icon, current, children, onClick }: LinkProps): ReactElement {
  return (
    <button type="button" className="side-link" aria-current={current ? 'page' : undefined} onClick={onClick}>
      <Icon aria-hidden />
      {children}
    </button>
  );
}

function WalletTabs({ walletId, route }: { walletId: string; route: Route }): ReactElement {
  const waiting = useOpenPayments(walletId).length;
  return (
    <div className="side-tabs">
      {TABS.map(({ screen, label, icon, also }) => (
        <SideLink
          key={screen}
          icon={icon}
          current={screen === route.screen || also?.includes(route.screen)}
          onClick={() => navigate({ screen, walletId })}
        >
          {label}
          {screen === 'payments' && waiting > 0 && (
            <span className="side-count">
              {' '}
              {waiting}
              <span className="sr-only"> {t('waiting')}</span>
            </span>
          )}
        </SideLink>
      ))}
    </div>
  );
}

function WalletFacts({ wallet }: { wallet: WalletView }): ReactElement {
  return (
    <>
      <WalletMark wallet={wallet} />
      {wallet.paths.length === 1 && !wallet.replaced && <span className="muted small">{said(wallet.summary)}</span>}
    </>
  );
}

interface SidebarProps {
  wallets: WalletView[];
  coming: WalletName[];
  current: WalletView | undefined;
  route: Route;
}

export function Sidebar({ wallets, coming, current, route }: SidebarProps): ReactElement {
  const { practice } = useSession();
  const unfinished = useUnfinishedSetup() !== null && route.screen !== 'setup';
  const hidden = useAmountsHidden();
  const lock = useAction('session.lock');
  const all: (WalletView | WalletName)[] = [...wallets, ...coming];
  const open = current ?? (all.length === 1 ? wallets[0] : undefined);
  return (
    <nav className="sidebar" aria-label={t('Wallets and settings')}>
      <div className="side-top">
        <Brand />
        <span className="grow" />
        <IconButton
          size="small"
          icon={hidden ? EyeOff : Eye}
          label={hidden ? t('Show amounts') : t('Hide amounts')}
          onClick={() => amountsPreference.set(hidden ? 'shown' : 'hidden')}
        />
        {!practice && <IconButton size="small" icon={Lock} label={t('Lock')} onClick={() => void lock.run({})} />}
      </div>
      <div className="side-wallets scrolls">
        {all.length > 1 && (
          <SideLink
            icon={LayoutGrid}
            current={route.screen === 'wallets'}
            onClick={() => navigate({ screen: 'wallets' })}
          >
            {t('All wallets')}
          </SideLink>
        )}
        {all.map((wallet) => (
          <div key={wallet.id}>
            <button
              type="button"
              className="side-wallet"
              aria-expanded={wallet === open}
              onClick={() => navigate({ screen: 'overview', walletId: wallet.id })}
            >
              <span className="grow truncate strong">
                <UserText>{wallet.name}</UserText>
              </span>{' '}
              {'paths' in wallet && <WalletFacts wallet={wallet} />}
              {wallet !== open && <ChevronRight className="muted" aria-hidden />}
            </button>
            {wallet === open && <WalletTabs walletId={wallet.id} route={route} />}
          </div>
        ))}
        {unfinished && (
          <SideLink icon={ListChecks} onClick={() => navigate({ screen: 'setup' })}>
            {t('Resume set-up')}
          </SideLink>
        )}
        <SideLink
          icon={Plus}
          current={ADDING.includes(route.screen)}
          onClick={() => navigate({ screen: 'add-wallet' })}
        >
          {t('Add a wallet')}
        </SideLink>
      </div>
      <div className="side-bottom">
        <SideLink icon={FileInput} onClick={openImport}>
          {t('Import')}
        </SideLink>
        <SideLink icon={CircleHelp} onClick={openManual}>
          {t('Help')}
        </SideLink>
        <SideLink
          icon={Settings}
          current={route.screen === 'settings'}
          onClick={() => navigate({ screen: 'settings' })}
        >
          {t('App settings')}
        </SideLink>
        <NodeState current={route.screen === 'node'} />
      </div>
    </nav>
  );
}
