import { BadgeCheck, ChevronRight, HeartPulse, Stamp } from 'lucide-react';
import { type ReactElement, useId, useState } from 'react';
import type { ProofView } from '../../../shared/api/proofs';
import type { WalletView } from '../../../shared/api/wallets';
import { proofRefusal } from '../../../shared/devices';
import {
  ActionStatus,
  Badge,
  Button,
  Callout,
  Card,
  Choice,
  Dialog,
  EmptyState,
  Form,
  Loaded,
  Screen,
  TextArea,
  TextField,
  UserText,
} from '../../components';
import { listWords, rich, t } from '../../language';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { formatDateTime } from '../../state/dates';
import { navigate } from '../../state/navigation';
import { deviceOf } from '../cosigners/standing';
import { VerifyDialog } from './verify-dialog';

function openProof({ walletId, id }: ProofView): void {
  navigate({ screen: 'proof', walletId, id });
}

function MessageDialog({ wallet, onClose }: { wallet: WalletView; onClose(): void }): ReactElement {
  const formId = useId();
  const [message, setMessage] = useState('');
  const [address, setAddress] = useState(wallet.firstAddress);
  const create = useAction('proof.create', openProof);
  const unable = wallet.cosigners.filter((cosigner) => proofRefusal(deviceOf(cosigner)));
  const able = (keyIndex: number): boolean => !unable.some((cosigner) => cosigner.keyIndex === keyIndex);
  const enough = wallet.paths[0]?.groups.every(
    ({ threshold, keyIndexes }) => keyIndexes.filter(able).length >= threshold,
  );
  const footer = (
    <Button variant="primary" type="submit" form={formId} busy={create.pending}>
      {t('Gather signatures')}
    </Button>
  );
  return (
    <Dialog
      title={t('Sign a message')}
      description={t('Shows that you control an address. It moves no money.')}
      footer={footer}
      onClose={onClose}
    >
      <Form
        id={formId}
        onSubmit={() => void create.run({ wallet: wallet.id, message, address: address.trim() || undefined })}
      >
        <TextArea
          label={t('Message')}
          hint={t('Say whom it is for and when, so that nobody can reuse it.')}
          maxLength={10_000}
          value={message}
          onChange={setMessage}
        />
        <TextField
          label={t('Address')}
          hint={t('Any address of this wallet.')}
          mono
          maxLength={100}
          value={address}
          onChange={setAddress}
        />
        {unable.length > 0 && (
          <Callout tone="warn">
            <p>
              {rich('{map} cannot sign this kind of proof (BIP-322), though payments work as ever. {value}', {
                map: <UserText>{listWords(unable.map(({ name }) => name))}</UserText>,
                value: enough ? t('The other cosigners are enough.') : t('Too few cosigners are left to complete one.'),
              })}
            </p>
          </Callout>
        )}
        <ActionStatus action={create} />
      </Form>
    </Dialog>
  );
}

function ProofRow({ proof }: { proof: ProofView }): ReactElement {
  const health = proof.purpose === 'health';
  const signed = proof.signers.filter((signer) => signer.signed).length;
  const done = health ? signed === proof.signers.length : proof.complete;
  return (
    <li>
      <button type="button" className="list-row" onClick={() => openProof(proof)}>
        <span className="tile tone-info">{health ? <HeartPulse aria-hidden /> : <Stamp aria-hidden />}</span>
        <span className="grow stack">
          <span className="strong truncate">
            <UserText>{health ? t('Key health check') : proof.message || t('An empty message')}</UserText>
          </span>
          <span className="small muted">{formatDateTime(proof.createdAt)}</span>
        </span>
        <Badge tone={done ? 'success' : 'neutral'}>{done ? t('Done') : t('{signed} signed', { signed })}</Badge>
        <ChevronRight className="muted" aria-hidden />
      </button>
    </li>
  );
}

export function ProofsScreen({ wallet }: { wallet: WalletView }): ReactElement {
  const list = useApi('proof.list', { wallet: wallet.id });
  const [asking, setAsking] = useState<'sign' | 'verify' | null>(null);
  const check = useAction('proof.startHealthCheck', openProof);
  return (
    <Screen
      title={t('Proofs')}
      description={t('Signatures that prove something, and can never move money.')}
      back={{ label: t('Cosigners'), to: { screen: 'cosigners', walletId: wallet.id } }}
      width="narrow"
    >
      <div className="choices">
        <Choice
          icon={HeartPulse}
          title={t('Check the keys')}
          description={t('Each cosigner signs a harmless challenge, to show that their key still works.')}
          onClick={() => void check.run({ wallet: wallet.id })}
        />
        <Choice
          icon={Stamp}
          title={t('Sign a message')}
          description={t('Prove to someone that an address is yours (BIP-322).')}
          onClick={() => setAsking('sign')}
        />
        <Choice
          icon={BadgeCheck}
          title={t('Verify a signed message')}
          description={t('Check somebody else’s proof.')}
          onClick={() => setAsking('verify')}
        />
      </div>
      <ActionStatus action={check} />
      <Loaded query={list}>
        {({ proofs }) => (
          <Card flush>
            {proofs.length === 0 ? (
              <EmptyState icon={Stamp} title={t('No proofs yet')}>
                {t('Key checks and signed messages that you start above are kept here.')}
              </EmptyState>
            ) : (
              <ul className="list">
                {proofs.map((proof) => (
                  <ProofRow key={proof.id} proof={proof} />
                ))}
              </ul>
            )}
          </Card>
        )}
      </Loaded>
      {asking === 'sign' && <MessageDialog wallet={wallet} onClose={() => setAsking(null)} />}
      {asking === 'verify' && <VerifyDialog onClose={() => setAsking(null)} />}
    </Screen>
  );
}
