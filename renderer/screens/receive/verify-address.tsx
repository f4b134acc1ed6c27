import { ShieldCheck } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { AddressView, WalletView } from '../../../shared/api/wallets';
import { Button, Dialog, SelectField } from '../../components';
import { AddressCheck } from '../cosigners/address-check';
import { deviceOf } from '../cosigners/standing';

/** Malware can change an address on this screen, but not on a signing device's. */
export function VerifyAddress({ wallet, entry }: { wallet: WalletView; entry: AddressView }): ReactNode {
  const devices = [...new Set(wallet.cosigners.map(deviceOf))].filter(({ connection }) => connection !== 'software');
  const [open, setOpen] = useState(false);
  const [chosen, setChosen] = useState('');
  const device = devices.find(({ id }) => id === chosen) ?? devices[0];
  if (!device) return null;
  return (
    <>
      <Button icon={ShieldCheck} onClick={() => setOpen(true)}>
        Verify on a device
      </Button>
      {open && (
        <Dialog
          title="Verify the address"
          description="Malware could change an address on this screen, but not on your device’s. If the two differ, do not use it."
          onClose={() => setOpen(false)}
        >
          {devices.length > 1 && (
            <SelectField<string>
              label="Device"
              value={device.id}
              options={devices.map(({ id, title }) => ({ value: id, label: title }))}
              onChange={setChosen}
            />
          )}
          <AddressCheck wallet={wallet} device={device} index={entry.index} address={entry.address} />
        </Dialog>
      )}
    </>
  );
}
