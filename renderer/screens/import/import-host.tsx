import './import.css';
import { FileInput, Wallet } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import type { OutFile } from '../../../shared/api/define';
import type { WalletView } from '../../../shared/api/wallets';
import { ActionStatus, Choice, Dialog, UserText } from '../../components';
import { ContentInput, contentOf } from '../../components/content-input';
import { rich, t } from '../../language';
import { useTask } from '../../state/action';
import { arrivals, importAll } from '../../state/arrivals';
import { readFile } from '../../state/files';
import { sharedValue, useShared } from '../../state/value';
import { useDropAndPaste, useOpenedBySystem } from './arrivals';
import { candidatesFor, checkLeavesScreen, deliver, type Parcel, QUESTIONS } from './deliver';

const asked = sharedValue(false);

export function openImport(): void {
  asked.set(true);
}

interface Wallets {
  wallets: WalletView[];
  current: WalletView | undefined;
}

interface ImportDialogProps extends Wallets {
  arrival: File | OutFile | undefined;
  /** It came together with one before it. */
  follows: boolean;
  onClose(): void;
}

function ImportDialog({ wallets, current, arrival, follows, onClose }: ImportDialogProps): ReactElement {
  const [question, setQuestion] = useState<{ parcel: Parcel; candidates: WalletView[] } | null>(null);
  const answer = useTask((call, [parcel, walletId]: [Parcel, string]) => deliver(call, parcel, walletId), onClose);
  const [fileName, setFileName] = useState('');
  const read = useTask(async (call, given: File | OutFile) => {
    setFileName(given instanceof File ? given.name : given.fileName);
    const raw = given instanceof File ? await readFile(given) : given;
    const file = { ...raw, bytes: await contentOf(raw) };
    const parcel = { file, destination: await call('file.route', { content: file.bytes }) };
    if (follows) checkLeavesScreen(parcel);
    const candidates = candidatesFor(parcel, wallets);
    // Labels overwrite those that are there, so they are never taken in on a stray drop or paste alone.
    if (candidates.length > 1 || parcel.destination.to === 'labels') return setQuestion({ parcel, candidates });
    await deliver(call, parcel, candidates[0]?.id);
    onClose();
  });
  useEffect(() => void (arrival && read.run(arrival)), [arrival]);

  if (question) {
    return (
      <Dialog title={t('Import')} description={QUESTIONS[question.parcel.destination.to]} onClose={onClose}>
        <div className="choices">
          {question.candidates.map((wallet) => (
            <Choice
              key={wallet.id}
              icon={Wallet}
              title={<UserText>{wallet.name}</UserText>}
              description={wallet === current ? t('{summary}, open now', { summary: wallet.summary }) : wallet.summary}
              onClick={() => void answer.run([question.parcel, wallet.id])}
            />
          ))}
        </div>
        <ActionStatus action={answer} />
      </Dialog>
    );
  }
  return (
    <Dialog
      title={t('Import')}
      description={t(
        'A signed payment, a payment request, a wallet, a cosigner’s key, a list of recipients or labels. Quorate can tell which.',
      )}
      onClose={onClose}
    >
      {fileName && read.error && (
        <p className="strong">{rich('{fileName} was not taken.', { fileName: <UserText>{fileName}</UserText> })}</p>
      )}
      <ContentInput what={t('it here')} submitLabel={t('Import')} action={read} onSeveral={importAll} />
    </Dialog>
  );
}

/** The one way in for anything from outside: by dialog, drop, paste, or the system opening it. */
export function ImportHost({ wallets, current }: Wallets): ReactElement {
  const open = useShared(asked);
  const queue = useShared(arrivals);
  const hovering = useDropAndPaste(importAll);
  useOpenedBySystem(importAll);
  useEffect(
    () => () => {
      asked.set(false);
      arrivals.set([]);
    },
    [],
  );

  const [next] = queue;
  const close = (): void => {
    asked.set(false);
    arrivals.set(arrivals.get().filter((one) => one !== next));
  };
  return (
    <>
      {hovering && (
        <div className="drop-hint">
          <div className="toast">
            <FileInput aria-hidden />
            {t('Drop to import')}
          </div>
        </div>
      )}
      {(open || next) && (
        <ImportDialog
          key={next?.id}
          wallets={wallets}
          current={current}
          arrival={next?.given}
          follows={next?.follows ?? false}
          onClose={close}
        />
      )}
    </>
  );
}
