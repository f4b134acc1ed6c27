import { HeartPulse, Stamp } from 'lucide-react';
import type { ReactElement } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { Badge, Button, Card, ErrorNote, Findings, Row, Screen, UserText } from '../../components';
import { SignMessageButton } from '../../components/devices';
import { useTask } from '../../state/action';
import { timeAgo } from '../../state/dates';
import { navigate } from '../../state/navigation';
import { CosignerList } from './cosigner-list';
import { PolicyCard } from './wallet-summary';

/** A check may go round the cosigners for weeks, so one that is under way is taken up again. */
const CHECK_LASTS_MS = 30 * 86_400_000;

function HealthCard({ wallet }: { wallet: WalletView }): ReactElement {
  const check = useTask(async (call) => {
    const { proofs } = await call('proof.list', { wallet: wallet.id });
    const underWay = proofs.find(
      ({ purpose, createdAt, signers }) =>
        purpose === 'health' && Date.now() - createdAt < CHECK_LASTS_MS && signers.some(({ signed }) => !signed),
    );
    const { id } = underWay ?? (await call('proof.startHealthCheck', { wallet: wallet.id }));
    navigate({ screen: 'proof', walletId: wallet.id, id });
  });
  return (
    <>
      <Card
        title="Key health"
        description="Every six months, have each key sign a test that can move no money."
        actions={
          <Button icon={HeartPulse} busy={check.pending} onClick={() => void check.run()}>
            Check the keys
          </Button>
        }
        flush
      >
        <ul className="list">
          {wallet.cosigners.map(({ keyIndex, name, checkedAt, checkDue }) => (
            <li key={keyIndex} className="list-row">
              <span className="grow">
                <UserText>{name}</UserText>
              </span>
              <span className="muted">
                {checkedAt === null ? 'Has not signed yet' : `Signed ${timeAgo(checkedAt)}`}
              </span>
              {checkDue && <Badge tone="warn">Check due</Badge>}
            </li>
          ))}
        </ul>
      </Card>
      <ErrorNote error={check.error} />
    </>
  );
}

export function CosignersScreen({ wallet }: { wallet: WalletView }): ReactElement {
  return (
    <Screen title="Cosigners" description="The keys that share this wallet, and the rules that they follow.">
      <Findings findings={wallet.findings.filter(({ code }) => code !== 'address-disputed')} />
      <Card flush>
        <CosignerList wallet={wallet} />
      </Card>
      <PolicyCard wallet={wallet} />
      <HealthCard wallet={wallet} />
      <Card title="Proof of ownership" description="Show someone that an address is yours, without moving any money.">
        <Row wrap>
          <Button icon={Stamp} onClick={() => navigate({ screen: 'proofs', walletId: wallet.id })}>
            Sign or verify a message
          </Button>
          {wallet.cosigners.some(({ device }) => device === 'ledger') && <SignMessageButton wallet={wallet} />}
        </Row>
      </Card>
    </Screen>
  );
}
