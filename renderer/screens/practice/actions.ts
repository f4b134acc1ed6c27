import { count } from '../../../shared/words';
import { toast } from '../../components';
import { type Action, useTask } from '../../state/action';
import { sharedValue } from '../../state/value';

export const guideShown = sharedValue(true);

export function useFaucet(): Action<string, void> {
  return useTask(async (call, wallet: string) => {
    await call('practice.faucet', { wallet });
    toast('Play money is on its way. Mine a block to confirm it.');
  });
}

export function useMiner(onDone?: () => void): Action<number, void> {
  return useTask(async (call, blocks: number) => {
    await call('practice.mine', { blocks });
    toast(`Mined ${count(blocks, 'block')}`);
  }, onDone);
}
