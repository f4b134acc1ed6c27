import { Tabs as Radix } from 'radix-ui';
import type { ReactElement, ReactNode } from 'react';

interface TabsProps<Value> {
  label: string;
  tabs: readonly { value: Value; label: ReactNode; content: ReactNode }[];
  value?: Value;
  onChange?(value: Value): void;
}

export function Tabs<Value extends string>({ label, tabs, value, onChange }: TabsProps<Value>): ReactElement {
  return (
    <Radix.Root value={value} defaultValue={tabs[0]?.value} onValueChange={(next) => onChange?.(next as Value)}>
      <Radix.List className="tabs" aria-label={label}>
        {tabs.map((tab) => (
          <Radix.Trigger key={tab.value} value={tab.value}>
            {tab.label}
          </Radix.Trigger>
        ))}
      </Radix.List>
      {tabs.map((tab) => (
        <Radix.Content key={tab.value} value={tab.value} className="tab-panel stack gap-4">
          {tab.content}
        </Radix.Content>
      ))}
    </Radix.Root>
  );
}
