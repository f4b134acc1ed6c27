import { Check, Hourglass, KeyRound, PenLine } from 'lucide-react';
import { type ReactElement, type ReactNode, useRef, useState } from 'react';
import type { Cosigner, WalletView } from '../../../../shared/api/wallets';
import { deviceById } from '../../../../shared/devices';
import { plainText } from '../../../../shared/text';
import { ActionStatus, Badge, Button, Row, UserText } from '../../../components';
import { announceReady } from '../../../components/devices/approval';
import { said, t } from '../../../language';
import { useTask } from '../../../state/action';
import { saveFile } from '../../../state/files';
import { ImportDialog } from '../import-dialog';
import { SignDialog } from './sign-dialog';
import { announceSigners, exportPsbt, type Subject, useAddSignatures } from './subject';
import './signing.css';

interface SignerListProps {
  wallet: WalletView;
  subject: Subject;
  /** `held`: signatures are wanted, but something must be settled first. */
  state: 'open' | 'held' | 'closed';
  reminder?: ReactNode;
}

/** Who has signed, and a way to ask each of the others. */
export function SignerList({ wallet, subject, state, reminder }: SignerListProps): ReactElement {
  const list = useRef<HTMLUListElement>(null);
  const [askedIndex, setAskedIndex] = useState<number | null>(null);
  const [adding, setAdding] = useState(false);
  const sign = useTask(
    async (call, { name, key, nonceOnly }: { name: string; key: string; nonceOnly: boolean }) => {
      if (nonceOnly) return { name, readied: await call('payment.sign', { id: subject.id, key, nonceOnly }) };
      await call(`${subject.kind}.sign`, { id: subject.id, key });
      return { name, readied: null };
    },
    ({ name, readied }) => {
      if (readied) announceReady(readied);
      else announceSigners([name]);
      // The button that had the keyboard's focus is gone.
      list.current?.focus({ preventScroll: true });
    },
  );
  const add = useAddSignatures(subject, () => setAdding(false));
  const save = useTask((call) => exportPsbt(call, subject, 'psbt'), saveFile);
  const cosignerAt = (index: number | null): Cosigner | undefined =>
    wallet.cosigners.find(({ keyIndex }) => keyIndex === index);
  const asked = cosignerAt(askedIndex);

  return (
    <>
      <ul ref={list} className="signers" aria-label={t('Cosigners')} tabIndex={-1}>
        {subject.signers.map(({ keyIndex, name, fingerprint, signed }) => {
          const cosigner = cosignerAt(keyIndex);
          const key = cosigner?.softwareKey;
          const device = deviceById(key ? 'software' : (cosigner?.device ?? 'other'));
          const firstRound = state !== 'closed' && subject.musig?.round === 1 ? subject.musig : null;
          const nonceOnly = firstRound?.waitingFor.includes(keyIndex) ?? false;
          const ready = !nonceOnly && firstRound?.unsigned.includes(keyIndex);
          return (
            <li key={keyIndex} className="row gap-3">
              <span className={`tile tone-${signed ? 'success' : 'neutral'}`}>
                {signed ? <Check aria-hidden /> : <KeyRound aria-hidden />}
              </span>
              <span className="grow stack">
                <span className="strong truncate">
                  <UserText>{name}</UserText>
                </span>
                <span className="small muted truncate">
                  {device.id === 'other' ? t('Key') : said(device.title)} · {fingerprint}
                </span>
              </span>
              {signed && <Badge tone="success">{t('Signed')}</Badge>}
              {!signed && state === 'closed' && <span className="small muted">{t('Not signed')}</span>}
              {ready && <span className="small muted">{t('Ready, not signed')}</span>}
              {!signed && !ready && state !== 'closed' && (
                <Button
                  size="small"
                  variant="primary"
                  icon={nonceOnly ? Hourglass : PenLine}
                  aria-label={
                    nonceOnly
                      ? t('Get ready with {name}', { name: plainText(name) })
                      : t('Sign with {name}', { name: plainText(name) })
                  }
                  disabled={state === 'held'}
                  busy={sign.pending}
                  onClick={() => (key ? void sign.run({ name, key, nonceOnly }) : setAskedIndex(keyIndex))}
                >
                  {nonceOnly ? t('Get ready') : t('Sign')}
                </Button>
              )}
            </li>
          );
        })}
      </ul>
      <ActionStatus action={sign} />
      {state === 'open' && (
        <Row wrap>
          <Button size="small" busy={save.pending} onClick={() => void save.run()}>
            {t('Save as a file')}
          </Button>
          <Button size="small" onClick={() => setAdding(true)}>
            {t('Add signatures')}
          </Button>
        </Row>
      )}
      <ActionStatus action={save} />
      {asked && state === 'open' && (
        <SignDialog
          wallet={wallet}
          cosigner={asked}
          subject={subject}
          reminder={reminder}
          onClose={() => setAskedIndex(null)}
        />
      )}
      {adding && (
        <ImportDialog
          title={t('Add signatures')}
          description={t(
            'Bring back what a cosigner signed. Quorate verifies each signature, and takes nothing else from it.',
          )}
          action={add}
          onClose={() => setAdding(false)}
        />
      )}
    </>
  );
}
