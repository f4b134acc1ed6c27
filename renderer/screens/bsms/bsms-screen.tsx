import { ListChecks } from 'lucide-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import type { BsmsSetup } from '../../../shared/api/bsms';
import { Choice, Loaded, Screen, UserText } from '../../components';
import { t } from '../../language';
import { useApi } from '../../state/api';
import { type Finished, FirstRound, SecondRound } from './rounds';
import { StartForm } from './start-form';

export function BsmsScreen(): ReactElement {
  const list = useApi('bsms.list', {});
  const [openId, setOpenId] = useState<string | null>(null);
  const [finished, setFinished] = useState<Finished | null>(null);

  function stage(setups: BsmsSetup[]): ReactNode {
    if (finished) return <SecondRound {...finished} />;
    const open = setups.find(({ id }) => id === openId);
    if (open) return <FirstRound setup={open} onFinish={setFinished} />;
    return (
      <>
        {setups.map(({ id, name, signers }) => (
          <Choice
            key={id}
            icon={ListChecks}
            title={<UserText>{name}</UserText>}
            description={t('Under way: {filter} of {signers} keys are in.', {
              filter: signers.filter(({ key }) => key).length,
              signers: signers.length,
            })}
            onClick={() => setOpenId(id)}
          />
        ))}
        <StartForm onStart={setOpenId} />
      </>
    );
  }

  return (
    <Screen
      title={t('Set up at a distance')}
      description={t(
        'Bitcoin Secure Multisig Setup (BSMS) takes two rounds of files, protected against changes on the way.',
      )}
      back={{ label: t('Add a wallet'), to: { screen: 'add-wallet' } }}
      width="narrow"
    >
      <Loaded query={list}>{({ setups }) => stage(setups)}</Loaded>
    </Screen>
  );
}
