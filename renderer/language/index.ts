/** The window's words. A message's English text is its key in de.json and es.json; `npm run messages` lists what they lack. */
import { IntlMessageFormat } from 'intl-messageformat';
import { createElement, Fragment, type ReactNode } from 'react';
import { localiseFigures, NUMBER } from '../state/numbers';
import { type Language, languagePreference } from '../state/preferences';
import { sentenceTranslator } from './from-main';

type Catalogue = Record<'window' | 'main', Record<string, string>>;

const CATALOGUES: Record<Exclude<Language, 'system'>, () => Promise<Catalogue>> = {
  en: async () => ({ window: {}, main: {} }),
  de: async () => (await import('./de.json')).default,
  es: async () => (await import('./es.json')).default,
};

function chosenLanguage(): keyof typeof CATALOGUES {
  const wanted = [languagePreference.get(), ...navigator.languages].map((tag) => tag.split('-')[0] ?? '');
  return (wanted.find((tag) => tag in CATALOGUES) ?? 'en') as keyof typeof CATALOGUES;
}

export const language = chosenLanguage();
const catalogue = await CATALOGUES[language]();
document.documentElement.lang = language;
// Screens hold their words in constants, so another language takes a fresh page.
languagePreference.subscribe(() => location.reload());

const messages = new Map(Object.entries(catalogue.window));
const compiled = new Map<string, IntlMessageFormat>();
/** Plurals follow the language, and the numbers in them the system's locale. */
const formatters = {
  getNumberFormat: () => NUMBER,
  getDateTimeFormat: () => new Intl.DateTimeFormat(),
  getPluralRules: () => PLURALS,
};
const PLURALS = new Intl.PluralRules(language);

function formatOf(message: string): IntlMessageFormat {
  const format =
    compiled.get(message) ??
    new IntlMessageFormat(messages.get(message) ?? message, language, undefined, { formatters, ignoreTag: true });
  compiled.set(message, format);
  return format;
}

/** `message` is a literal, in ICU's syntax. */
export function t(message: string, values?: Record<string, string | number | null | undefined>): string {
  return values ? String(formatOf(message).format(values)) : (messages.get(message) ?? message);
}

/** For a message with elements among its values. */
export function rich(message: string, values: Record<string, ReactNode>): ReactNode {
  return createElement(Fragment, null, ...[formatOf(message).format<ReactNode>(values)].flat());
}

const translate = sentenceTranslator(catalogue.main);

/** A warning, error or advice of main's, or a text from shared/. Never a name or a label. */
export function said(text: string): string;
export function said(text: string | undefined): string | undefined;
export function said(text: string | undefined): string | undefined {
  return text && localiseFigures(language === 'en' ? text : translate(text));
}

export function listWords(words: readonly string[], joiner: 'and' | 'or' = 'and'): string {
  const type = joiner === 'and' ? 'conjunction' : 'disjunction';
  return new Intl.ListFormat(language === 'en' ? 'en-GB' : language, { type }).format(words);
}
