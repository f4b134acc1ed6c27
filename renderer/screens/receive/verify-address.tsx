import { ShieldCheck } from 'lucide-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import type { AddressView, Cosigner, WalletView } from '../../../shared/api/wallets';
import { plainText } from '../../../shared/text';
import { Button, Dialog, ErrorNote, SelectField } from '../../components';
import { said, t } from '../../language';
import { useAction } from '../../state/action';
import { AddressCheck } from '../cosigners/address-check';
import { EnrolDialog } from '../cosigners/enrol-dialog';
import { deviceOf } from '../cosigners/standing';

interface VerifyProps {
  wallet: WalletView;
  entry: AddressView;
}

function VerifyDialog(props: VerifyProps & { cosigners: [Cosigner, ...Cosigner[]]; onClose(): void }): ReactElement {
  const { wallet, entry, cosigners, onClose } = props;
  const [chosen, setChosen] = useState(cosigners[0].keyIndex);
  const [enrolling, setEnrolling] = useState(false);
  const dispute = useAction('dispute.raise', onClose);
  const cosigner = cosigners.find(({ keyIndex }) => keyIndex === chosen) ?? cosigners[0];
  const footer = (
    <>
      <Button
        busy={dispute.pending}
        onClick={() => void dispute.run({ wallet: wallet.id, keyIndex: cosigner.keyIndex, index: entry.index })}
      >
        {t('It is different')}
      </Button>
      <Button variant="primary" onClick={onClose}>
        {t('It is the same')}
      </Button>
    </>
  );
  return (
    <Dialog
      title={t('Verify the address')}
      description={t(
        'Malware could change an address on this screen, but not on your device’s. If the two differ, do not use it.',
      )}
      footer={footer}
      onClose={onClose}
    >
      {cosigners.length > 1 && (
        <SelectField
          label={t('Device')}
          value={cosigner.keyIndex}
          options={cosigners.map((one) => ({
            value: one.keyIndex,
            label: `${plainText(one.name)} (${said(deviceOf(one).title)})`,
          }))}
          onChange={setChosen}
        />
      )}
      <AddressCheck
        wallet={wallet}
        device={deviceOf(cosigner)}
        index={entry.index}
        address={entry.address}
        onShowWallet={() => setEnrolling(true)}
      />
      <ErrorNote error={dispute.error} />
      {enrolling && <EnrolDialog wallet={wallet} cosigner={cosigner} onClose={() => setEnrolling(false)} />}
    </Dialog>
  );
}

/** Malware can change an address on this screen, but not on a signing device's. */
export function VerifyAddress({ wallet, entry }: VerifyProps): ReactNode {
  const [first, ...others] = wallet.cosigners.filter((cosigner) => deviceOf(cosigner).connection !== 'software');
  const [open, setOpen] = useState(false);
  if (!first) return null;
  return (
    <>
      <Button icon={ShieldCheck} onClick={() => setOpen(true)}>
        {t('Verify on a device')}
      </Button>
      {open && (
        <VerifyDialog wallet={wallet} entry={entry} cosigners={[first, ...others]} onClose={() => setOpen(false)} />
      )}
    </>
  );
}
