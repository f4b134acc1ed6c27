import { createContext, type ReactElement, useContext } from 'react';
import { plainText } from '../../shared/text';
import { t } from '../language';
import { amountParts, formatAmount } from '../state/numbers';
import { amountsPreference, useUnit } from '../state/preferences';
import { useShared } from '../state/value';
import { Copy } from './copy';

/** A name or label. Isolated, so that right-to-left text in it cannot reorder an amount or address beside it. */
export function UserText({ children }: { children: string }): ReactElement {
  return <bdi className="user-text">{plainText(children)}</bdi>;
}

interface AddressProps {
  value: string;
  /** Marks the characters that this other address does not share. */
  differsFrom?: string;
  size?: 'large';
  copy?: boolean;
}

export function Address({ value, differsFrom, size, copy }: AddressProps): ReactElement {
  const starts = Array.from({ length: Math.ceil(value.length / 4) }, (_, group) => group * 4);
  const marked = (at: number): ReactElement | string | undefined =>
    at < value.length && value[at] !== differsFrom?.[at] ? <mark key={at}>{value[at]}</mark> : value[at];
  const address = (
    <span className="address mono" data-size={size} translate="no">
      {starts.map((start) => (
        <span key={start}>
          {differsFrom ? [0, 1, 2, 3].map((step) => marked(start + step)) : value.slice(start, start + 4)}
        </span>
      ))}
    </span>
  );
  if (!copy) return address;
  return (
    <span className="copyable">
      {address}
      <Copy text={value} label={t('Copy the address')} />
    </span>
  );
}

interface CodeProps {
  value: string;
  copy?: boolean;
  /** Only for what is never compared by eye. */
  short?: boolean;
  /** The copy button's name. */
  label?: string;
}

/** A transaction id, key or descriptor. */
export function Code({ value, copy, short, label }: CodeProps): ReactElement {
  const shown = short && value.length > 20 ? `${value.slice(0, 8)}…${value.slice(-8)}` : value;
  const code = (
    <code className="code mono" title={short ? value : undefined} translate="no">
      {plainText(shown)}
    </code>
  );
  if (!copy) return code;
  return (
    <span className="copyable">
      {code}
      <Copy text={value} label={label} />
    </span>
  );
}

interface AmountProps {
  sats: number;
  /** Shows a plus sign too. */
  signed?: boolean;
  size?: 'large';
  /** Adds the other unit beneath, so that a slip of the decimal point shows. */
  both?: boolean;
}

/** True where a payment is made or checked: nobody may be asked to sign an amount that is hidden. */
export const AlwaysShowAmounts = createContext(false);

export function useAmountsHidden(): boolean {
  const always = useContext(AlwaysShowAmounts);
  return useShared(amountsPreference) === 'hidden' && !always;
}

export function Amount({ sats, signed, size, both }: AmountProps): ReactElement {
  const unit = useUnit();
  const hidden = useAmountsHidden();
  const [digits, unitName] = amountParts(Math.abs(sats), unit);
  const incoming = signed && sats > 0;
  if (hidden) {
    return (
      <span className="amount" data-size={size} role="img" aria-label={t('Hidden amount')}>
        •••••
      </span>
    );
  }
  return (
    <span className="amount" data-size={size} data-incoming={incoming || undefined}>
      {`${sats < 0 ? '−' : incoming ? '+' : ''}${digits} `}
      <span className="amount-unit">{unitName}</span>
      {both && <span className="amount-other"> {formatAmount(sats, unit === 'btc' ? 'sat' : 'btc')}</span>}
    </span>
  );
}
