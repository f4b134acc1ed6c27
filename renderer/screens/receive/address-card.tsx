import { Check } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import type { AddressView, WalletView } from '../../../shared/api/wallets';
import {
  Address,
  AmountField,
  Badge,
  Callout,
  Card,
  Columns,
  Copy,
  ErrorNote,
  Row,
  readAmountText,
  Stack,
  TextField,
} from '../../components';
import { QrCode } from '../../components/qr';
import { useApi } from '../../state/api';
import { saveLabel } from '../../state/labels';
import { useUnit } from '../../state/preferences';
import { useSettled } from '../../state/settled';
import { VerifyAddress } from './verify-address';

export function AddressCard({ wallet, entry }: { wallet: WalletView; entry: AddressView }): ReactElement {
  const { address, index, used } = entry;
  const [label, setLabel] = useState(entry.label);
  const [amount, setAmount] = useState('');
  const [unit, setUnit] = useState(useUnit());
  const { sats } = readAmountText(amount, unit);
  // The label stays out of the request: it is a private note, and the payer would see it.
  const request = useApi('spend.writeRequest', sats ? { address, sats } : null);
  const uri = request.data?.uri;
  const keepLabel = (): void => {
    if (label.trim() !== entry.label) saveLabel(wallet.id, 'addr', address, label.trim());
  };
  const settledLabel = useSettled(label, 800);
  useEffect(keepLabel, [settledLabel]);
  return (
    <Card>
      <section className="receive" aria-label="The address to share">
        <QrCode text={uri ?? address} label={`QR code of this ${uri ? 'payment request' : 'address'}`} size={184} />
        <Stack gap={3}>
          <Row>
            <span className="muted">Address number {index}</span>
            {used && (
              <Badge tone="success" icon={Check}>
                Paid
              </Badge>
            )}
          </Row>
          <Address value={address} size="large" />
          <Row wrap>
            <Copy text={address} label="Copy the address" button />
            {uri && <Copy text={uri} label="Copy the request" button />}
            <VerifyAddress wallet={wallet} entry={entry} />
          </Row>
        </Stack>
      </section>
      {used && <Callout>This address has been paid. For your privacy, give the next payer a new one.</Callout>}
      <Columns>
        <TextField
          label="Label (optional)"
          placeholder="Who is paying, or what for"
          hint="Only you see it. It stays with the money."
          maxLength={1000}
          value={label}
          onChange={setLabel}
          onBlur={keepLabel}
        />
        <AmountField
          label="Amount (optional)"
          hint="It goes into the QR code, for the payer’s wallet."
          value={amount}
          unit={unit}
          onChange={setAmount}
          onUnitChange={setUnit}
        />
      </Columns>
      <ErrorNote error={request.error} />
    </Card>
  );
}
