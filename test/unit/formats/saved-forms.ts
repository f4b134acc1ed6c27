const utf8 = (text) => Buffer.from(text);
const eachLine = (change) => (text) => utf8(text.split('\n').map(change).join('\n'));
const wrapAt = (width) => (line) => line.replace(new RegExp(`.{${width}}(?=.)`, 'g'), '$&\n');
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (char) => char.codePointAt(0)).buffer);

/** What editors, mail and chat do to a text file. Each takes text and gives bytes. */
export const SAVED_FORMS = {
  'with a byte-order mark': (text) => utf8(`\ufeff${text}`),
  'in UTF-16': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'in big-endian UTF-16 with no mark': (text) => Buffer.from(text, 'utf16le').swap16(),
  'in UTF-32': (text) => utf32(`\ufeff${text}`),
  'with old Mac line ends': (text) => utf8(text.replaceAll('\n', '\r')),
  'with curly apostrophes in Windows-1252': (text) => Buffer.from(text.replaceAll("'", '\x92'), 'latin1'),
  'with curly quotes': (text) => utf8(text.replaceAll("'", '’').replace(/"([^"]*)"/g, '“$1”')),
  'with no-break spaces': (text) => utf8(text.replaceAll(' ', '\u00a0')),
  'with spaces after each line': eachLine((line) => `${line} `),
  'double-spaced': (text) => utf8(text.replaceAll('\n', '\n\n')),
  'wrapped at 64 columns': eachLine(wrapAt(64)),
  'wrapped at 76 columns': eachLine(wrapAt(76)),
  'quoted in a reply': (text) => utf8(`Sam wrote:\n${eachLine(wrapAt(72))(text).toString().replace(/^/gm, '> ')}`),
  'inside quotes': (text) => utf8(`"${text.trim()}"`),
  'in a code fence': (text) => utf8(`\`\`\`text\n${text.trim()}\n\`\`\`\n`),
  'between a title and a sign-off': (text) => utf8(`Family vault (multisig) – copy 2\n\n${text}\n\nThanks,\nSam\n`),
};
