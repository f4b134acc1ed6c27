import { hex } from '@scure/base';
import { type ReactElement, useState } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { isDelayed } from '../../../shared/policy-words';
import { plainText, textBytes } from '../../../shared/text';
import { count } from '../../../shared/words';
import { Button, Card, RadioCards, Row, Segmented, TextField } from '../../components';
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
  { value: 'text', label: 'Text' },
  { value: 'hex', label: 'Hex' },
] as const;

export function NoteField({ note, onChange }: { note: Note; onChange(note: Note): void }): ReactElement {
  const digits = noteHex(note);
  return (
    <TextField
      label="Public note (OP_RETURN)"
      value={note.text}
      maxLength={20_000}
      hint={`Written into the chain, where anyone can read it for ever.${digits ? ` ${count(digits.length / 2, 'byte')}.` : ''}`}
      error={digits === null ? 'Hex takes pairs of the digits 0 to 9 and a to f.' : null}
      suffix={
        <Segmented
          label="Written as"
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
        <div className="field-label">Coins to spend</div>
        <div className="muted">
          {coins.length > 0
            ? `Exactly the ${count(coins.length, 'coin')} that you chose.`
            : 'Quorate picks those that cost least.'}
        </div>
      </div>
      {coins.length > 0 && (
        <Button variant="ghost" onClick={() => onChange([])}>
          Let Quorate pick
        </Button>
      )}
      <Button onClick={() => setChoosing(true)}>Choose coins</Button>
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
    label: plainText(who),
    description: when,
  }));
  return (
    <RadioCards
      label="Who will sign"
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
  const usual = ownersPath(choice.wallet) === undefined ? { label: 'The cheapest way that is open now' } : undefined;
  return (
    <Card title="Who will sign" description="This wallet can be spent in more than one way.">
      <PathChoice {...choice} usual={usual} hideLabel />
    </Card>
  );
}
