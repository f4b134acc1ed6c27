import { X } from 'lucide-react';
import { type ReactElement, useEffect, useRef } from 'react';
import { btcText } from '../../../shared/amounts';
import {
  Address,
  AmountField,
  Button,
  Callout,
  Checkbox,
  Columns,
  ErrorNote,
  IconButton,
  Row,
  TextField,
  UserText,
} from '../../components';
import { ScanButton } from '../../components/qr';
import { rich, t } from '../../language';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { bytesText } from '../../state/files';
import { echoAmount } from '../../state/numbers';
import { useSession } from '../../state/session';
import { useSettled } from '../../state/settled';
import { ContactPicker, useContactName } from '../contacts/contact-picker';
import type { Entry } from './draft';

interface RecipientFieldsProps {
  entry: Entry;
  /** Its place among several; null when it is alone. */
  number: number | null;
  /** What it would get, by the latest quote. */
  quotedSats: number | undefined;
  /** Whether another recipient already gets the maximum. */
  maxTaken: boolean;
  /** Complains of empty fields, once the user has tried to go on. */
  insist: boolean;
  onChange(change: Partial<Entry>): void;
  onRemove?(): void;
}

const MAX_REQUEST_LENGTH = 10_000;

export function RecipientFields(props: RecipientFieldsProps): ReactElement {
  const { entry, number, quotedSats, maxTaken, insist, onChange, onRemove } = props;
  const { practice } = useSession();
  const text = entry.to.trim();
  const settled = useSettled(text, 300);
  const query = useApi('spend.readRequest', settled ? { text: settled } : null);
  // An answer about text that has since changed must not stand under the field.
  const { data: request, error } = settled === text ? query : { data: undefined, error: null };
  const contact = useContactName(request?.address);
  const example = useAction('practice.recipient', ({ address }) => onChange({ to: address }));

  const filledFrom = useRef('');
  useEffect(() => {
    if (!request || filledFrom.current === text) return;
    filledFrom.current = text;
    const { amountSats } = request;
    const label = request.label ?? request.message;
    if (amountSats !== null)
      onChange({ amount: entry.unit === 'btc' ? btcText(amountSats) : `${amountSats}`, max: false });
    if (label && !entry.label) onChange({ label: label.slice(0, 1000) });
  });

  const tools = (
    <>
      {practice && !text && (
        <Button size="small" variant="ghost" busy={example.pending} onClick={() => void example.run({})}>
          {t('Use a practice address')}
        </Button>
      )}
      <ContactPicker onPick={({ address }) => onChange({ to: address })} />
      <ScanButton
        size="small"
        variant="ghost"
        title={t('Scan an address or a payment request')}
        onScan={(bytes) => onChange({ to: bytesText(bytes.subarray(0, MAX_REQUEST_LENGTH)) })}
      />
    </>
  );
  const maxHint = quotedSats === undefined ? t('All that is left after the fee.') : echoAmount(quotedSats);
  return (
    <fieldset
      className="recipient-fields stack gap-3"
      aria-label={t('Recipient {number}', { number: number ?? '' }).trim()}
    >
      {onRemove && (
        <Row justify="between">
          <h3>{t('Recipient {number}', { number })}</h3>
          <IconButton
            size="small"
            icon={X}
            label={t('Remove recipient {number}', { number: number ?? '' })}
            onClick={onRemove}
          />
        </Row>
      )}
      <TextField
        label={t('Pay to')}
        mono
        placeholder={t('An address, or a bitcoin: link')}
        maxLength={MAX_REQUEST_LENGTH}
        value={entry.to}
        suffix={tools}
        hint={
          request && (
            <>
              {contact && (
                <div className="strong">
                  <UserText>{contact}</UserText>
                </div>
              )}
              <Address value={request.address} />
            </>
          )
        }
        error={insist && !text ? t('Enter the address to pay.') : error?.message}
        onChange={(to) => onChange({ to })}
      />
      <ErrorNote error={example.error} />
      {request?.message && (
        <p className="small muted">
          {rich('The request says: “{message}”', { message: <UserText>{request.message}</UserText> })}
        </p>
      )}
      {request?.payjoinEndpoint && (
        <Callout title={t('This recipient offers payjoin')}>
          {t(
            'They can add a coin of their own, which keeps both of you more private. It takes two rounds of signing, and they may broadcast the first version meanwhile. You choose after the first round.',
          )}
        </Callout>
      )}
      <Columns>
        {entry.max ? (
          <TextField label={t('Amount')} readOnly value={t('The maximum')} hint={maxHint} onChange={() => undefined} />
        ) : (
          <AmountField
            label={t('Amount')}
            value={entry.amount}
            unit={entry.unit}
            error={insist && !entry.amount.trim() ? t('Enter an amount.') : undefined}
            onChange={(amount) => onChange({ amount })}
            onUnitChange={(unit) => onChange({ unit })}
          />
        )}
        <TextField
          label={t('Label (optional)')}
          placeholder={t('Who or what it is for')}
          maxLength={1000}
          value={entry.label}
          onChange={(label) => onChange({ label })}
        />
      </Columns>
      <Row gap={5} align="start" wrap>
        <Checkbox
          label={t('Send the maximum')}
          checked={entry.max}
          disabled={maxTaken}
          onChange={(max) => onChange({ max })}
        />
        {!entry.max && !maxTaken && (
          <Checkbox
            label={t('Take the fee from this amount')}
            hint={
              entry.paysFee && quotedSats !== undefined
                ? t('They get {amount}.', { amount: echoAmount(quotedSats) })
                : undefined
            }
            checked={entry.paysFee}
            onChange={(paysFee) => onChange({ paysFee })}
          />
        )}
      </Row>
    </fieldset>
  );
}
