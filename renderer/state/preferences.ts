import type { Unit } from '../../shared/amounts';
import { type SharedValue, sharedValue, useShared } from './value';

export type Theme = 'system' | 'light' | 'dark';
export type Language = 'system' | 'en' | 'de' | 'es';

/** The page's storage is not encrypted, so it holds these choices and nothing about a wallet. */
function preference<T extends string>(name: string, fallback: T, others: T[]): SharedValue<T> {
  const stored = localStorage.getItem(name);
  const value = sharedValue(others.find((choice) => choice === stored) ?? fallback);
  value.subscribe(() => localStorage.setItem(name, value.get()));
  return value;
}

export const unitPreference = preference<Unit>('unit', 'btc', ['sat']);
export const themePreference = preference<Theme>('theme', 'system', ['light', 'dark']);

export const languagePreference = preference<Language>('language', 'system', ['en', 'de', 'es']);
export const amountsPreference = preference<'shown' | 'hidden'>('amounts', 'shown', ['hidden']);
export const noticesPreference = preference<'on' | 'off'>('notices', 'on', ['off']);

export function useUnit(): Unit {
  return useShared(unitPreference);
}

export function followTheme(): void {
  const systemDark = matchMedia('(prefers-color-scheme: dark)');
  const apply = (): void => {
    const theme = themePreference.get();
    document.documentElement.dataset.theme = theme === 'system' ? (systemDark.matches ? 'dark' : 'light') : theme;
  };
  systemDark.addEventListener('change', apply);
  themePreference.subscribe(apply);
  apply();
}
