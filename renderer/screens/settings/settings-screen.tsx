import { GraduationCap } from 'lucide-react';
import type { ReactElement } from 'react';
import { Button, Card, Code, Facts, Row, Screen, Segmented } from '../../components';
import { ExternalSignerSettings } from '../../components/devices';
import { t } from '../../language';
import { themePreference, unitPreference, useUnit } from '../../state/preferences';
import { useSession } from '../../state/session';
import { useShared } from '../../state/value';
import { usePracticeStart } from '../practice/start-practice';
import { NetworkField } from '../welcome/network-field';
import { DailyCards } from './daily-cards';
import { LanguageField } from './language-field';
import { SecurityCards } from './security-cards';
import { SoftwareKeysCard } from './software-keys-card';

const THEMES = [
  { value: 'system', label: t('Like the system') },
  { value: 'light', label: t('Light') },
  { value: 'dark', label: t('Dark') },
] as const;
const UNITS = [
  { value: 'btc', label: 'BTC' },
  { value: 'sat', label: 'sats' },
] as const;

export function SettingsScreen(): ReactElement {
  const { practice, version, folder } = useSession();
  const { start } = usePracticeStart();
  const theme = useShared(themePreference);
  const unit = useUnit();
  return (
    <Screen title={t('App settings')}>
      <Card title={t('Appearance')}>
        <Row gap={6} align="start" wrap>
          <Segmented label={t('Theme')} value={theme} options={THEMES} onChange={themePreference.set} />
          <Segmented
            label={t('Amounts in')}
            hint={t('1 BTC is 100,000,000 sats.')}
            value={unit}
            options={UNITS}
            onChange={unitPreference.set}
          />
        </Row>
        <LanguageField />
      </Card>
      {!practice && <SecurityCards />}
      <DailyCards />
      <SoftwareKeysCard />
      <ExternalSignerSettings />
      {!practice && (
        <Card title={t('Networks and practice')}>
          <NetworkField hint={t('Each network has its own wallets and password. Switching locks this one.')} />
          <Row>
            <Button icon={GraduationCap} onClick={start}>
              {t('Practise with play money')}
            </Button>
          </Row>
        </Card>
      )}
      <Card title={t('About')}>
        <Facts
          items={[
            [t('Version'), version],
            [t('Data folder'), <Code key="folder" value={folder} copy label={t('Copy the folder’s path')} />],
          ]}
        />
      </Card>
    </Screen>
  );
}
