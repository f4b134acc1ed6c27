/**
 * Windows-1250 and Windows-1252 both turn most bytes into letters, so "Dvořák" in one is "Dvoøák" in the other.
 * They are told apart by whether each word could be spelled so in some language that the page serves.
 */
const WESTERN_ALPHABETS = [
  'àâæçéèêëîïôœùûüÿ',
  'äöüß',
  'áéíñóúüªº',
  'áâãàçéêíóôõúªº',
  'àèéìòóù',
  'àçèéíïòóú',
  'æøåé',
  'åäöéšž',
  'áðéíóúýþæö',
  'õäöüšž',
];
const CENTRAL_ALPHABETS = [
  'ąćęłńóśźż',
  'áčďéěíňóřšťúůýž',
  'áäčďéíĺľňóôŕšťúýž',
  'áéíóöőúüű',
  'ăâîşţ',
  'čćđšž',
  'äöüßëéç',
];

/** Letters of a Western alphabet in places where its languages do not put them. */
const ODD_IN_THE_WEST =
  /[ìòùºª].|eò|^[èì].|[aeoy]è|è(?:[aiouák]|$(?<!aff.|^.))|iæ$|æ[aiou]|õ(?![eiuõ])|ñ(?![aeiouáéíóú])|ã[^eios]/;
const QUOTES = /^[\u00a0«‘‚“„…–—•¿¡]+|[\u00a0»’“”…–—®™°]+$/g;

function isSpelled(word: string, alphabets: string[]): boolean {
  const letters = [...word.toLowerCase().replace(/\p{ASCII}/gu, '')];
  return (
    !/\p{Ll}\p{Lu}/u.test(word.replace(/[a-z][A-Z]/g, '')) &&
    alphabets.some((alphabet) => letters.every((letter) => alphabet.includes(letter)))
  );
}

/** `sample` has the words that are not ASCII, with spaces between them. */
export function looksCentral(sample: { western: string; central: string }): boolean {
  const wordsOf = (text: string): string[] => text.split(/[ @[-`{-~]+/).map((word) => word.replace(QUOTES, ''));
  const western = wordsOf(sample.western);
  let [counted, forWestern, forCentral] = [0, 0, 0];
  for (const [at, central] of wordsOf(sample.central).entries()) {
    const other = western[at] ?? '';
    // A sign that stands alone, such as £ or €, is no word in either.
    if (!/[a-z]/i.test(central) && central.length < 2) continue;
    counted++;
    if (isSpelled(central, CENTRAL_ALPHABETS)) forCentral++;
    if (isSpelled(other, WESTERN_ALPHABETS) && !ODD_IN_THE_WEST.test(other.toLowerCase())) forWestern++;
  }
  return forCentral > forWestern && forCentral >= counted * 0.8;
}
