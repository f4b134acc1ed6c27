import { CircleCheck, Download, HeartPulse, TriangleAlert } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { Button, Card, ErrorNote, UserText } from '../../components';
import { listWords, rich, t } from '../../language';
import { useAction, useTask } from '../../state/action';
import { useApi } from '../../state/api';
import { timeAgo } from '../../state/dates';
import { saveFile } from '../../state/files';
import { navigate, type WalletTab } from '../../state/navigation';
import { useSession } from '../../state/session';
import { opensWords, useNextOpening } from '../coins/openings';
import { CalendarButton } from '../coins/refresh';
import { unconfirmed } from './standing';

/** A check may go round the cosigners for weeks, so one that is under way is taken up again. */
const CHECK_LASTS_MS = 30 * 86_400_000;
const BACKUP_LASTS_MS = 183 * 86_400_000;

interface PointProps {
  good: boolean;
  title: string;
  action?: ReactNode;
  children: ReactNode;
}

function Point({ good, title, action, children }: PointProps): ReactElement {
  const Icon = good ? CircleCheck : TriangleAlert;
  return (
    <li className="list-row">
      <span
        className={`tile tone-${good ? 'success' : 'warn'}`}
        role="img"
        aria-label={good ? t('In order') : t('Needs attention')}
      >
        <Icon aria-hidden />
      </span>
      <div className="grow">
        <div className="strong">{title}</div>
        <div className="muted small">{children}</div>
      </div>
      {action}
    </li>
  );
}

function goButton(wallet: WalletView, screen: Exclude<WalletTab, 'send'> | 'replace-key', label: string): ReactElement {
  return (
    <Button size="small" onClick={() => navigate({ screen, walletId: wallet.id })}>
      {label}
    </Button>
  );
}

function KeyHealth({ wallet }: { wallet: WalletView }): ReactElement {
  const check = useTask(async (call) => {
    const { proofs } = await call('proof.list', { wallet: wallet.id });
    const underWay = proofs.find(
      ({ purpose, createdAt, signers }) =>
        purpose === 'health' && Date.now() - createdAt < CHECK_LASTS_MS && signers.some(({ signed }) => !signed),
    );
    const { id } = underWay ?? (await call('proof.startHealthCheck', { wallet: wallet.id }));
    navigate({ screen: 'proof', walletId: wallet.id, id });
  });
  const action = (
    <Button size="small" icon={HeartPulse} busy={check.pending} onClick={() => void check.run()}>
      {t('Check the keys')}
    </Button>
  );
  return (
    <Point
      title={t('Key health')}
      good={wallet.cosigners.every(({ checkedAt, checkDue }) => checkedAt && !checkDue)}
      action={action}
    >
      <p>{t('Every six months, have each key sign a test that can move no money.')}</p>
      <ul className="bullets">
        {wallet.cosigners.map(({ keyIndex, name, checkedAt, checkDue }) => (
          <li key={keyIndex}>
            <UserText>{name}</UserText>:{' '}
            <span>{checkedAt === null ? t('Has not signed yet') : t('Signed {ago}', { ago: timeAgo(checkedAt) })}</span>
            {checkDue && <strong> {t('Check due')}</strong>}
          </li>
        ))}
      </ul>
      <ErrorNote error={check.error} />
    </Point>
  );
}

function Addresses({ wallet }: { wallet: WalletView }): ReactElement {
  const waiting = unconfirmed(wallet).map(({ name }) => name);
  const disputed = wallet.disputes.length > 0;
  const words = (): ReactNode => {
    if (disputed) return t('A device showed a different address.');
    if (waiting.length > 0)
      return <>{rich('Not yet compared on {waiting}.', { waiting: <UserText>{listWords(waiting)}</UserText> })}</>;
    const onlySoftware = wallet.cosigners.every(({ softwareKey }) => softwareKey !== null);
    return onlySoftware
      ? t('Every key is on this computer, so there is no device to compare it on.')
      : t('Every device showed the same one.');
  };
  return (
    <Point title={t('First address')} good={!disputed && waiting.length === 0}>
      {words()}
    </Point>
  );
}

function Kit({ wallet }: { wallet: WalletView }): ReactElement {
  const save = useAction('file.recoveryKit', saveFile);
  const printed = useAction('wallet.update');
  const at = wallet.kitPrintedAt;
  const action = !at && (
    <>
      <Button size="small" icon={Download} busy={save.pending} onClick={() => void save.run({ wallet: wallet.id })}>
        {t('Save the kit')}
      </Button>
      <Button
        size="small"
        busy={printed.pending}
        onClick={() => void printed.run({ wallet: wallet.id, kitPrinted: true, descriptorSaved: true })}
      >
        {t('I have printed it')}
      </Button>
    </>
  );
  return (
    <Point title={t('Recovery kit')} good={at !== null} action={action}>
      {at ? t('Printed {ago}.', { ago: timeAgo(at) }) : t('Print it, and keep a copy with each key.')}
      <ErrorNote error={save.error ?? printed.error} />
    </Point>
  );
}

function Backup({ wallet }: { wallet: WalletView }): ReactElement {
  const last = useApi('session.lastBackup', {}).data?.at ?? 0;
  const backup = useAction('session.backup', saveFile);
  const holdsIt = last > wallet.createdAt;
  const action = (
    <Button size="small" icon={Download} busy={backup.pending} onClick={() => void backup.run({})}>
      {t('Save a backup')}
    </Button>
  );
  return (
    <Point title={t('Backup')} good={holdsIt && Date.now() - last < BACKUP_LASTS_MS} action={action}>
      {holdsIt
        ? t('The last one was made {ago}.', { ago: timeAgo(last) })
        : t('None holds this wallet’s labels and payments yet.')}
      <ErrorNote error={backup.error} />
    </Point>
  );
}

function Locks({ wallet }: { wallet: WalletView }): ReactNode {
  const next = useNextOpening(wallet);
  const due = useApi('coin.due', next ? { wallet: wallet.id } : null).data;
  if (!next || !due) return null;
  const action =
    due.count > 0 ? goButton(wallet, 'coins', t('See the coins')) : <CalendarButton walletId={wallet.id} />;
  return (
    <Point title={t('Time locks')} good={due.count === 0 && next.inBlocks > 0} action={action}>
      {next.inBlocks === 0
        ? t('The recovery path is open.')
        : t('The first opens {opensWords}.', { opensWords: opensWords(next) })}
    </Point>
  );
}

export function SafetyCard({ wallet }: { wallet: WalletView }): ReactElement {
  const { practice } = useSession();
  return (
    <Card title={t('Is this wallet safe?')} flush>
      <ul className="list">
        {wallet.replaced && (
          <Point
            title={t('A key was replaced')}
            good={false}
            action={goButton(wallet, 'replace-key', t('See what is left to do'))}
          >
            {t('Keep no money in this wallet.')}
          </Point>
        )}
        <KeyHealth wallet={wallet} />
        <Addresses wallet={wallet} />
        <Kit wallet={wallet} />
        {!practice && <Backup wallet={wallet} />}
        <Locks wallet={wallet} />
      </ul>
    </Card>
  );
}
