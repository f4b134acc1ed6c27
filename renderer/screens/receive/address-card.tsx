import { type ReactElement, useEffect, useState } from 'react';
import { btcText } from '../../../shared/amounts';
import type { AddressView, WalletView } from '../../../shared/api/wallets';
import {
  Address,
  AmountField,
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
import { t } from '../../language';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { saveLabel } from '../../state/labels';
import { useUnit } from '../../state/preferences';
import { useSettled } from '../../state/settled';
import { ReceiptBadge, ReceiptNote } from './receipt';
import { VerifyAddress } from './verify-address';

export function AddressCard({ wallet, entry }: { wallet: WalletView; entry: AddressView }): ReactElement {
  const { address, index } = entry;
  const [label, setLabel] = useState(entry.label);
  const receipt = useApi('coin.receipt', { wallet: wallet.id, address }).data;
  const [typed, setTyped] = useState<string | null>(null);
  const [unit, setUnit] = useState(useUnit());
  const asked = receipt?.requestedSats;
  const amount = typed ?? (asked ? (unit === 'btc' ? btcText(asked) : String(asked)) : '');
  const { sats } = readAmountText(amount, unit);
  // The label stays out of the request: it is a private note, and the payer would see it.
  const request = useApi('spend.writeRequest', sats ? { address, sats } : null);
  const uri = request.data?.uri;
  const keepLabel = (): void => {
    if (label.trim() !== entry.label) saveLabel(wallet.id, 'addr', address, label.trim());
  };
  const settledLabel = useSettled(label, 800);
  useEffect(keepLabel, [settledLabel]);
  const remember = useAction('coin.request');
  const keepAmount = (): void => {
    if (typed !== null && !remember.error && sats !== asked)
      void remember.run({ wallet: wallet.id, address, sats: sats || null });
  };
  const settledSats = useSettled(sats, 800);
  useEffect(keepAmount, [settledSats]);
  return (
    <Card>
      <section className="receive" aria-label={t('The address to share')}>
        <QrCode
          text={uri ?? address}
          label={uri ? t('QR code of this payment request') : t('QR code of this address')}
          size={184}
        />
        <Stack gap={3}>
          <Row>
            <span className="muted">{t('Address number {index}', { index })}</span>
            {receipt?.state !== 'unused' && <ReceiptBadge receipt={receipt} />}
          </Row>
          <Address value={address} size="large" />
          <Row wrap>
            <Copy text={address} label={t('Copy the address')} button />
            {uri && <Copy text={uri} label={t('Copy the request')} button />}
            <VerifyAddress wallet={wallet} entry={entry} />
          </Row>
        </Stack>
      </section>
      <ReceiptNote receipt={receipt} />
      <Columns>
        <TextField
          label={t('Label (optional)')}
          placeholder={t('Who is paying, or what for')}
          hint={t('Only you see it. It stays with the money.')}
          maxLength={1000}
          value={label}
          onChange={setLabel}
          onBlur={keepLabel}
        />
        <AmountField
          label={t('Amount (optional)')}
          hint={t('It goes into the QR code, for the payer’s wallet.')}
          value={amount}
          unit={unit}
          onChange={setTyped}
          onBlur={keepAmount}
          onUnitChange={setUnit}
        />
      </Columns>
      <ErrorNote error={request.error ?? remember.error} />
    </Card>
  );
}
