import { Download, Trash2 } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { ProofView } from '../../../shared/api/proofs';
import type { WalletView } from '../../../shared/api/wallets';
import { plainLines, textBytes } from '../../../shared/text';
import {
  Address,
  Button,
  Callout,
  Card,
  Code,
  ConfirmDialog,
  Copy,
  Facts,
  Findings,
  IconButton,
  Loaded,
  Row,
  Screen,
} from '../../components';
import { t } from '../../language';
import { useTask } from '../../state/action';
import { useApi } from '../../state/api';
import { saveFile } from '../../state/files';
import { navigate, type Route } from '../../state/navigation';
import { SignerList } from './signing/signer-list';
import './payments.css';

function Signature({ proof, signature }: { proof: ProofView; signature: string }): ReactElement {
  const text = `${JSON.stringify({ address: proof.address, message: proof.message, signature }, null, 2)}\n`;
  return (
    <Card title={t('The signature')} description={t('Hand it over together with the address and the exact message.')}>
      <div className="well">
        <Code value={signature} />
      </div>
      <Row>
        <Copy text={signature} label={t('Copy the signature')} button />
        <Button icon={Download} onClick={() => saveFile({ fileName: 'signed-message.json', bytes: textBytes(text) })}>
          {t('Save all three')}
        </Button>
      </Row>
    </Card>
  );
}

function Proof({ wallet, proof }: { wallet: WalletView; proof: ProofView }): ReactElement {
  const { id, signers, signature } = proof;
  const health = proof.purpose === 'health';
  // A health check asks every key, and not just a quorum.
  const done = health ? signers.every(({ signed }) => signed) : proof.complete;
  const title = health
    ? done
      ? t('Every key works')
      : t('Ask each cosigner to sign')
    : done
      ? t('Signed')
      : t('Gather signatures');
  const message = (
    <Card title={health ? t('The challenge') : t('The message')}>
      <pre className="well proof-message">{plainLines(proof.message) || t('(empty)')}</pre>
      <Facts items={[[t('For the address'), <Address key="address" value={proof.address} copy />]]} />
    </Card>
  );
  return (
    <div className="proof stack gap-4">
      <Callout title={t('This is not a payment')}>
        {t('It spends a coin that cannot exist, so no signature on it can ever move money.')}
      </Callout>
      <Findings findings={proof.findings} />
      {!health && message}
      <Card
        title={<span aria-live="polite">{title}</span>}
        description={!done && t('Each signs in the same way as for a payment.')}
      >
        <SignerList
          wallet={wallet}
          subject={{ kind: 'proof', id, signers, purpose: proof.purpose }}
          state={done ? 'closed' : 'open'}
        />
      </Card>
      {health && message}
      {signature && !health && <Signature proof={proof} signature={signature} />}
    </div>
  );
}

export function ProofScreen({ wallet, id }: { wallet: WalletView; id: string }): ReactElement {
  const query = useApi('proof.show', { id });
  const [deleting, setDeleting] = useState(false);
  const health = query.data?.purpose === 'health';
  const list: Route = { screen: health ? 'cosigners' : 'proofs', walletId: wallet.id };
  const remove = useTask(async (call) => {
    await call('proof.delete', { id });
    navigate(list);
  });
  return (
    <Screen
      title={health ? t('Key health check') : t('Proof of ownership')}
      back={{ label: health ? t('Cosigners') : t('Proofs'), to: list }}
      width="narrow"
      actions={<IconButton icon={Trash2} label={t('Delete this proof')} onClick={() => setDeleting(true)} />}
    >
      <Loaded query={query}>{(proof) => <Proof wallet={wallet} proof={proof} />}</Loaded>
      {deleting && (
        <ConfirmDialog
          title={t('Delete this proof?')}
          confirmLabel={t('Delete')}
          danger
          action={remove}
          onConfirm={() => void remove.run()}
          onClose={() => setDeleting(false)}
        >
          <p>{t('Quorate forgets it and its signatures. A copy that you handed over stays valid.')}</p>
        </ConfirmDialog>
      )}
    </Screen>
  );
}
