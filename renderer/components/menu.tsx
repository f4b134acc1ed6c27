import { ChevronDown, Ellipsis, type LucideIcon } from 'lucide-react';
import { DropdownMenu as Radix } from 'radix-ui';
import { type ReactElement, useRef, useState } from 'react';
import { Button, IconButton } from './button';

export interface MenuItem {
  label: string;
  icon?: LucideIcon;
  danger?: boolean;
  disabled?: boolean;
  onSelect(): void;
}

interface MenuProps {
  label: string;
  items: readonly MenuItem[];
  /** Shown on the button, in place of three dots. */
  text?: string;
  size?: 'small';
}

export function Menu({ label, items, text, size }: MenuProps): ReactElement {
  const trigger = useRef<HTMLButtonElement>(null);
  // Kept within its button's landmark, where a screen reader expects it.
  const [landmark, setLandmark] = useState<Element | null>();
  return (
    <Radix.Root modal={false} onOpenChange={() => setLandmark(trigger.current?.closest('main, .strip, .overlay'))}>
      <Radix.Trigger asChild ref={trigger}>
        {text ? (
          <Button size={size}>
            {text}
            <ChevronDown aria-hidden />
          </Button>
        ) : (
          <IconButton size={size} icon={Ellipsis} label={label} />
        )}
      </Radix.Trigger>
      <Radix.Portal container={landmark}>
        <Radix.Content className="menu" align="end" sideOffset={6} collisionPadding={8} aria-label={label}>
          {items.map(({ label: itemLabel, icon: Icon, danger, disabled, onSelect }) => (
            <Radix.Item
              key={itemLabel}
              className="menu-item"
              data-danger={danger || undefined}
              disabled={disabled}
              onSelect={() => {
                // A dialog opened from here gives the focus back to what had it, and the item will be gone by then.
                trigger.current?.focus();
                onSelect();
              }}
            >
              {Icon && <Icon aria-hidden />}
              {itemLabel}
            </Radix.Item>
          ))}
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
