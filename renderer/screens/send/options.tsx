import { hex } from '@scure/base';
import { type ReactElement, useState } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { isDelayed } from '../../../shared/policy-words';
import { plainText, textBytes } from '../../../shared/text';
import { Button, Card, RadioCards, Row, Segmented, TextField } from '../../components';
import { said, t } from '../../language';
import { CoinChooser } from '../coins/coin-chooser';

/** Data for one OP_RETURN output, as typed. */
export interface Note {
  text: string;
  as: 'text' | 'hex';
}

/** Empty for no note; null for one that is not valid hex. */
export function noteHex({ text, as }: Note): string | null {
  if (as === 'text') return hex.encode(textBytes(text));
  const digits = text.replace(/\s/g, '').toLowerCase();
  return /^(?:[0-9a-f]{2})*$/.test(digits) ? digits : null;
}

const SPELLINGS = [
  { value: 'text', label: t('Text') },
  { value: 'hex', label: t('Hex') },
] as const;

export function NoteField({ note, onChange }: { note: Note; onChange(note: Note): void }): ReactElement {
  const digits = noteHex(note);
  return (
    <TextField
      label={t('Public note (OP_RETURN)')}
      value={note.text}
      maxLength={20_000}
      hint={t('Written into the chain, where anyone can read it for ever.{value}', {
        value: digits ? ` ${t('{digits, plural, one {# byte} other {# bytes}}', { digits: digits.length / 2 })}.` : '',
      })}
      error={digits === null ? t('Hex takes pairs of the digits 0 to 9 and a to f.') : null}
      suffix={
        <Segmented
          label={t('Written as')}
          hideLabel
          value={note.as}
          options={SPELLINGS}
          onChange={(as) => onChange({ ...note, as })}
        />
      }
      onChange={(text) => onChange({ ...note, text })}
    />
  );
}

interface CoinsFieldProps {
  wallet: WalletView;
  /** Empty leaves the choice to Quorate. */
  coins: string[];
  onChange(coins: string[]): void;
}

export function CoinsField({ wallet, coins, onChange }: CoinsFieldProps): ReactElement {
  const [choosing, setChoosing] = useState(false);
  return (
    <Row>
      <div className="grow">
        <div className="field-label">{t('Coins to spend')}</div>
        <div className="muted">
          {coins.length > 0
            ? t('Exactly the {coins, plural, one {# coin} other {# coins}} that you chose.', { coins: coins.length })
            : t('Quorate picks those that cost least.')}
        </div>
      </div>
      {coins.length > 0 && (
        <Button variant="ghost" onClick={() => onChange([])}>
          {t('Let Quorate pick')}
        </Button>
      )}
      <Button onClick={() => setChoosing(true)}>{t('Choose coins')}</Button>
      {choosing && (
        <CoinChooser wallet={wallet} chosen={coins} onChoose={onChange} onClose={() => setChoosing(false)} />
      )}
    </Row>
  );
}

interface PathChoiceProps {
  wallet: WalletView;
  /** What leaving the choice to Quorate means, where that is offered. */
  usual?: { label: string } | undefined;
  hideLabel?: boolean;
  pathIndex: number | undefined;
  onChange(pathIndex: number | undefined): void;
}

const USUAL = -1;

export function PathChoice({ wallet, usual, hideLabel, pathIndex, onChange }: PathChoiceProps): ReactElement {
  const paths = wallet.paths.map(({ index, who, when }) => ({
    value: index,
    label: plainText(said(who)),
    description: said(when),
  }));
  return (
    <RadioCards
      label={t('Who will sign')}
      hideLabel={hideLabel}
      value={pathIndex ?? USUAL}
      options={usual ? [{ value: USUAL, ...usual }, ...paths] : paths}
      onChange={(index) => onChange(index === USUAL ? undefined : index)}
    />
  );
}

/** The way that needs no waiting, and of those the one that the fewest sign. */
export function ownersPath({ paths }: WalletView): number | undefined {
  return paths.length > 1
    ? paths.filter((path) => !isDelayed(path)).sort((a, b) => a.threshold - b.threshold)[0]?.index
    : undefined;
}

export function PathCard(choice: Pick<PathChoiceProps, 'wallet' | 'pathIndex' | 'onChange'>): ReactElement {
  const usual = ownersPath(choice.wallet) === undefined ? { label: t('The cheapest way that is open now') } : undefined;
  return (
    <Card title={t('Who will sign')} description={t('This wallet can be spent in more than one way.')}>
      <PathChoice {...choice} usual={usual} hideLabel />
    </Card>
  );
}
