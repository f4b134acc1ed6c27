import { readFileSync } from 'node:fs';
import { IntlMessageFormat } from 'intl-messageformat';
import { describe, expect, it } from 'vitest';
import { sentenceTranslator } from '../../../renderer/language/from-main';
import { cataloguePath, LANGUAGES, mainSentences, windowMessages } from '../../../scripts/messages.mjs';
import { parsePrice } from '../../../shared/amounts';

function valueNames(message) {
  const namesIn = (elements) =>
    elements.flatMap(({ type, value, options = {} }) => [
      ...(type === 0 || value === undefined ? [] : [value]),
      ...Object.values(options).flatMap((option) => namesIn(option.value)),
    ]);
  return [...new Set(namesIn(new IntlMessageFormat(message, 'en', undefined, { ignoreTag: true }).getAst()))].sort();
}
const slotsIn = (text) => [...new Set(text.match(/\{\d+\}/g))].sort();

describe.each(LANGUAGES)('the %s catalogue', (language) => {
  const catalogue = JSON.parse(readFileSync(cataloguePath(language), 'utf8'));

  it('has every message of the window, with the same values', () => {
    const messages = windowMessages();
    expect(messages.length).toBeGreaterThan(1000);
    expect(messages.filter((message) => !catalogue.window[message])).toEqual([]);
    const differing = messages.filter(
      (message) => `${valueNames(message)}` !== `${valueNames(catalogue.window[message])}`,
    );
    expect(differing).toEqual([]);
  });

  it('drops no value from a sentence of main’s, and lacks few of them', () => {
    expect(Object.entries(catalogue.main).filter(([from, to]) => `${slotsIn(from)}` !== `${slotsIn(to)}`)).toEqual([]);
    const sentences = mainSentences();
    expect(sentences.filter((sentence) => !catalogue.main[sentence]).length / sentences.length).toBeLessThan(0.05);
  });
});

describe('what main says', () => {
  const said = sentenceTranslator({
    'Do not sign.': 'Nicht signieren.',
    'It pays {0} to {1}.': 'An {1} gehen {0}.',
    'The key "{0}" is lost.': 'Der Schlüssel „{0}“ ist verloren.',
    'The file is refused: {0}.': 'Die Datei wird abgelehnt: {0}.',
    'any {0} of {1}': 'beliebige {0} von {1}',
    '{0} and {1}': '{0} und {1}',
    '{0} coins': '{0} Coins',
  });

  it.each([
    ['It pays 2 coins to bc1qxy. Do not sign.', 'An bc1qxy gehen 2 Coins. Nicht signieren.'],
    ['Any 2 of Home, Bank and Office', 'Beliebige 2 von Home, Bank und Office'],
    ['The key "salt and pepper" is lost.', 'Der Schlüssel „salt and pepper“ ist verloren.'],
    ['It pays $& to {0}.', 'An {0} gehen $&.'],
    ['The file is refused: it is too long. Do not sign.', 'The file is refused: it is too long. Nicht signieren.'],
    ['Stop and do not pay.', 'Stop and do not pay.'],
    ['constructor', 'constructor'],
  ])('%s', (english, german) => expect(said(english)).toBe(german));
});

it('reads a price in any locale’s spelling', () => {
  const spellings = ['61000.5', '61,000.50', '61.000,50', '61 000,5', '61’000.50'];
  expect(spellings.map(parsePrice)).toEqual(spellings.map(() => 61_000.5));
  expect(['61.000', '61,000'].map(parsePrice)).toEqual([61_000, 61_000]);
  for (const bad of ['', '0', '-5', '6.1000', '1e5', '€5']) expect(() => parsePrice(bad)).toThrow(/is not a price/);
});
