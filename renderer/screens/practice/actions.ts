import { toast } from '../../components';
import { t } from '../../language';
import { type Action, useTask } from '../../state/action';
import { sharedValue } from '../../state/value';

export const guideShown = sharedValue(true);

export function useFaucet(): Action<string, void> {
  return useTask(async (call, wallet: string) => {
    await call('practice.faucet', { wallet });
    toast(t('Play money is on its way. Mine a block to confirm it.'));
  });
}

export function useMiner(onDone?: () => void): Action<number, void> {
  return useTask(async (call, blocks: number) => {
    await call('practice.mine', { blocks });
    toast(t('Mined {blocks, plural, one {# block} other {# blocks}}', { blocks }));
  }, onDone);
}
