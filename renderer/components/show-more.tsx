import { type ReactNode, useState } from 'react';
import { t } from '../language';
import { formatNumber } from '../state/numbers';
import { Button } from './button';

const STEP = 200;

/** The start of a list whose rows differ in height, and a button for more: thousands at once would stall the window. */
export function useShowMore<Item>(items: readonly Item[], atFirst: number): [shown: Item[], more: ReactNode] {
  const [limit, setLimit] = useState(atFirst);
  const hidden = items.length - limit;
  const more = hidden > 0 && (
    <Button size="small" variant="ghost" className="show-more" onClick={() => setLimit(limit + STEP)}>
      {hidden > STEP
        ? t('Show {step} of the other {hidden}', { step: STEP, hidden: formatNumber(hidden) })
        : t('Show the other {hidden}', { hidden })}
    </Button>
  );
  return [items.slice(0, limit), more];
}
