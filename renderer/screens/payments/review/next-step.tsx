import { Ban, Gauge, Pickaxe, Trash2 } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import type { Review } from '../../../../shared/api/payments';
import type { WalletView } from '../../../../shared/api/wallets';
import { plainText } from '../../../../shared/text';
import { count } from '../../../../shared/words';
import { ActionStatus, Button, Card, Row } from '../../../components';
import { useAction } from '../../../state/action';
import { useSession } from '../../../state/session';
import { SignerList } from '../signing/signer-list';
import { isBlocked, isInternal, isPending, isShared, openReview } from '../status';
import { Broadcast } from './broadcast';
import { IncomingPayjoin } from './incoming-payjoin';
import { Reminder } from './reminder';
import type { Replacement } from './replace-dialog';

interface NextStepProps {
  wallet: WalletView;
  review: Review;
  onAsk(what: Replacement | 'delete'): void;
}

function wordsFor(review: Review, wallet: WalletView): [title: string, description: string] {
  const { status, signaturesMissing } = review;
  if (status === 'confirmed')
    return ['Confirmed', `${count(review.confirmations ?? 1, 'confirmation')}. There is nothing more to do.`];
  if (status === 'broadcast' && review.origin === 'cancel')
    return ['Sent to the network', 'The earlier payment can still go through until a miner puts this in a block.'];
  if (status === 'broadcast') return ['Sent to the network', 'It is final once a miner puts it in a block.'];
  if (status === 'conflicted') return ['This version was replaced', 'Another transaction has spent one of its coins.'];
  if (isBlocked(review))
    return ['Do not sign this', 'Quorate will not sign, export or broadcast it. Find out where it came from.'];
  if (!review.acknowledged)
    return ['Read the warnings first', 'Then choose “I understand, go on”, or delete this payment.'];
  if (review.complete)
    return ['Ready to broadcast', 'Every signature is verified. Broadcasting sends it to the network.'];
  if (signaturesMissing === 0) return ['Your side has signed', 'The owners of its other coins must sign too.'];
  const who = plainText(wallet.paths[review.pathIndex]?.who ?? '');
  return [`${count(signaturesMissing, review.signedBy.length > 0 ? 'more signature' : 'signature')} needed`, `${who}.`];
}

/** Who has signed, and what to do next. */
export function NextStep({ wallet, review, onAsk }: NextStepProps): ReactElement {
  const { practice } = useSession();
  const mine = useAction('practice.mine');
  const { id, walletId, signers, replaces } = review;
  const [title, description] = wordsFor(review, wallet);
  const live = isPending(review) && !isBlocked(review);
  const incoming = review.origin === 'payjoin-receive';
  const wanted = live && !review.complete && !(incoming && review.signaturesMissing === 0);

  function actions(): ReactNode {
    if (isBlocked(review) || review.status === 'conflicted') {
      return (
        <Button icon={Trash2} onClick={() => onAsk('delete')}>
          Delete this payment
        </Button>
      );
    }
    if (live && incoming) return <IncomingPayjoin review={review} />;
    if (live && review.complete && review.acknowledged) return <Broadcast review={review} />;
    if (review.status !== 'broadcast') return null;
    return (
      <Row wrap>
        {practice && (
          <Button variant="primary" icon={Pickaxe} busy={mine.pending} onClick={() => void mine.run({})}>
            Mine it into a block
          </Button>
        )}
        <Button icon={Gauge} onClick={() => onAsk(isShared(review) ? 'child' : 'bump')}>
          Speed up
        </Button>
        {!incoming && !isInternal(review) && (
          <Button icon={Ban} onClick={() => onAsk('cancel')}>
            Cancel payment
          </Button>
        )}
      </Row>
    );
  }

  return (
    <Card title={<span aria-live="polite">{title}</span>} description={description}>
      <SignerList
        wallet={wallet}
        subject={{ kind: 'payment', id, signers }}
        state={!wanted ? 'closed' : review.acknowledged ? 'open' : 'held'}
        reminder={<Reminder review={review} />}
      />
      {actions()}
      <ActionStatus action={mine} />
      {wanted && review.payjoinEndpoint && review.origin !== 'payjoin-proposal' && (
        <p className="small muted">
          The receiver offers payjoin, which takes a second round of signing after this one.
        </p>
      )}
      {isPending(review) && review.origin === 'payjoin-proposal' && replaces && (
        <>
          <p className="small muted">
            This is the receiver’s version, with their coin added. The original is still signed, and they may broadcast
            it.
          </p>
          <Button onClick={() => openReview({ walletId, id: replaces })}>Go to the original</Button>
        </>
      )}
    </Card>
  );
}
