import { type ReactElement, useState } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { QuorateError } from '../../../shared/errors';
import { Disclosure, ErrorNote, FormDialog, PasswordField, TextArea } from '../../components';
import { t } from '../../language';
import { useTask } from '../../state/action';

/** Keeps the key only if it is one of this wallet's. */
export function WordsDialog({ wallet, onClose }: { wallet: WalletView; onClose(): void }): ReactElement {
  const [words, setWords] = useState('');
  const [passphrase, setPassphrase] = useState('');
  const restore = useTask(async (call) => {
    const name = `${wallet.name.slice(0, 80)} ${crypto.randomUUID().slice(0, 4)}`;
    await call('key.restore', { name, words, passphrase });
    const { keys } = await call('key.list', {});
    if (keys.find((key) => key.name === name)?.usedBy.includes(wallet.name)) return;
    await call('key.delete', { name, force: true });
    throw new QuorateError(
      'wrong-key',
      t('These words are not a key of this wallet. They may need a passphrase, or belong to another wallet.'),
    );
  }, onClose);
  return (
    <FormDialog
      title={t('Type in a key’s words')}
      description={t(
        'Only if you have no working device for this key, and only on a computer that you trust. Move the money out soon afterwards.',
      )}
      submitLabel={t('Use this key')}
      busy={restore.pending}
      onSubmit={() => void restore.run()}
      onClose={onClose}
    >
      <TextArea
        label={t('Recovery words')}
        hint={t('12 to 24 words, in order.')}
        mono
        value={words}
        onChange={setWords}
      />
      <Disclosure summary={t('The words came with a passphrase')}>
        <PasswordField label={t('Passphrase')} value={passphrase} onChange={setPassphrase} />
      </Disclosure>
      <ErrorNote error={restore.error} />
    </FormDialog>
  );
}
