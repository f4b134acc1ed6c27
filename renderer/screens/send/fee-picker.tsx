import { type ReactElement, useEffect, useState } from 'react';
import { parseFeeRate } from '../../../shared/amounts';
import type { FeeEstimates } from '../../../shared/api/node';
import { QuorateError } from '../../../shared/errors';
import { describeBlocks } from '../../../shared/policy-words';
import { RadioCards, Stack, TextField } from '../../components';
import { said, t } from '../../language';
import { useApi } from '../../state/api';
import { formatFeeRate } from '../../state/numbers';
import { useSession } from '../../state/session';
import { useSettled } from '../../state/settled';
import './send.css';

/** What the user picked or typed. `speed` is null for a typed rate, and `text` until one is typed. */
export interface FeeChoice {
  speed: string | null;
  text: string | null;
}

interface FeePickerProps {
  /** For a form that outlives its screen. */
  start?: FeeChoice | undefined;
  onChoice?(choice: FeeChoice): void;
  /** The least that a replacement may pay. */
  minimum?: number;
  /** Complains of an empty field, once the user has tried to go on. */
  insist?: boolean;
  /** Null while there is no usable rate. */
  onChange(feeRateSatPerVb: number | null): void;
}

const SPEEDS = [
  { name: t('Fast'), blocks: 2 },
  { name: t('Normal'), blocks: 6 },
  { name: t('Slow'), blocks: 144 },
];
/** Only for play money, whose chain has no estimates and mines any fee. */
const PRACTICE_RATE = 2;
const CUSTOM = t('Custom');

/** The node's slowest estimate within each speed's time. */
function offersOf(
  fees: FeeEstimates | undefined,
  minimum: number,
): (FeeEstimates['estimates'][0] & { name: string })[] {
  const slowestFirst = [...(fees?.estimates ?? [])].sort((a, b) => b.blocks - a.blocks);
  return SPEEDS.flatMap(({ name, blocks }, index) => {
    const faster = SPEEDS[index - 1]?.blocks ?? 0;
    const estimate = slowestFirst.find((each) => each.blocks <= blocks && each.blocks > faster);
    return estimate && estimate.feeRateSatPerVb >= minimum ? [{ name, ...estimate }] : [];
  });
}

function readRate(text: string, minimum: number): { rate: number | null; error: string | null } {
  if (text.trim() === '') return { rate: null, error: null };
  try {
    const rate = parseFeeRate(text);
    if (rate >= minimum) return { rate, error: null };
    return { rate: null, error: t('Your node takes nothing under {rate} for this.', { rate: formatFeeRate(minimum) }) };
  } catch (error) {
    if (error instanceof QuorateError) return { rate: null, error: said(error.message) };
    throw error;
  }
}

/** Offers the node's estimates. With none it asks for a rate, and never makes one up. */
export function FeePicker({ start, minimum, insist, onChoice, onChange }: FeePickerProps): ReactElement {
  const { practice } = useSession();
  const fees = useApi('node.fees', {});
  const [{ speed, text: typedText }, setChosen] = useState<FeeChoice>(start ?? { speed: t('Normal'), text: null });
  const choice = speed ?? CUSTOM;
  function choose(next: FeeChoice): void {
    setChosen(next);
    onChoice?.(next);
  }
  const text = typedText ?? String(minimum ?? (practice ? PRACTICE_RATE : ''));

  const least = Math.max(minimum ?? 0, fees.data?.minimumSatPerVb ?? 0);
  const offers = offersOf(fees.data, least);
  const offer = choice === CUSTOM ? undefined : (offers.find(({ name }) => name === choice) ?? offers[0]);
  const typed = readRate(text, least);
  const rate = offer?.feeRateSatPerVb ?? typed.rate;
  useEffect(() => onChange(rate), [rate, onChange]);
  const paused = useSettled(text, 600) === text;

  function hint(): string {
    const floor = least > 0 ? ` ${t('The least that your node takes is {rate}.', { rate: formatFeeRate(least) })}` : '';
    if (offers.length > 0 || minimum !== undefined) return t('A higher rate confirms sooner.{floor}', { floor });
    if (practice) return t('A higher rate confirms sooner on a real chain. Here any will do.');
    if (fees.isPending) return t('Asking your node for an estimate.');
    const cause = fees.error
      ? t('Your node cannot be reached for an estimate, so type a rate: a higher one confirms sooner.')
      : t('Your node has no estimate, so type a rate: a higher one confirms sooner.');
    return cause + floor;
  }

  const options = offers.map(({ name, blocks, feeRateSatPerVb }) => ({
    value: name,
    label: name,
    description: `${formatFeeRate(feeRateSatPerVb)}\n${said(describeBlocks(blocks))}`,
  }));
  return (
    <Stack gap={3}>
      {offers.length > 0 && (
        <div className="fee-offers">
          <RadioCards<string>
            label={t('How soon it should confirm')}
            value={offer?.name ?? CUSTOM}
            options={[...options, { value: CUSTOM, label: CUSTOM, description: t('Type a rate') }]}
            onChange={(name) => choose({ speed: name === CUSTOM ? null : name, text: typedText })}
          />
        </div>
      )}
      {!offer && (
        <TextField
          label={t('Fee rate')}
          inputMode="decimal"
          suffix={<abbr title={t("Satoshis for each virtual byte of the transaction's size")}>sat/vB</abbr>}
          value={text}
          hint={hint()}
          error={insist && text.trim() === '' ? t('Enter a fee rate.') : paused || insist ? typed.error : null}
          onChange={(next) => choose({ speed: null, text: next })}
        />
      )}
    </Stack>
  );
}
