import { GraduationCap } from 'lucide-react';
import type { ReactElement } from 'react';
import { Button, Card, Code, Facts, Row, Screen, Segmented } from '../../components';
import { ExternalSignerSettings } from '../../components/devices';
import { themePreference, unitPreference, useUnit } from '../../state/preferences';
import { useSession } from '../../state/session';
import { useShared } from '../../state/value';
import { usePracticeStart } from '../practice/start-practice';
import { NetworkField } from '../welcome/network-field';
import { DailyCards } from './daily-cards';
import { SecurityCards } from './security-cards';
import { SoftwareKeysCard } from './software-keys-card';

const THEMES = [
  { value: 'system', label: 'Like the system' },
  { value: 'light', label: 'Light' },
  { value: 'dark', label: 'Dark' },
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
    <Screen title="App settings">
      <Card title="Appearance">
        <Row gap={6} align="start" wrap>
          <Segmented label="Theme" value={theme} options={THEMES} onChange={themePreference.set} />
          <Segmented
            label="Amounts in"
            hint="1 BTC is 100,000,000 sats."
            value={unit}
            options={UNITS}
            onChange={unitPreference.set}
          />
        </Row>
      </Card>
      {!practice && <SecurityCards />}
      <DailyCards />
      <SoftwareKeysCard />
      <ExternalSignerSettings />
      {!practice && (
        <Card title="Networks and practice">
          <NetworkField hint="Each network has its own wallets and password. Switching locks this one." />
          <Row>
            <Button icon={GraduationCap} onClick={start}>
              Practise with play money
            </Button>
          </Row>
        </Card>
      )}
      <Card title="About">
        <Facts
          items={[
            ['Version', version],
            ['Data folder', <Code key="folder" value={folder} copy label="Copy the folder’s path" />],
          ]}
        />
      </Card>
    </Screen>
  );
}
