/** Finds descriptors in running text: wrapped, indented, commented as Coldcard does, or with words around them. */
import { QuorateError } from '../../../shared/errors';
import { checkSize } from '../../../shared/limits';

/** Bitcoin Core lists eight for a new wallet. */
const MAX_DESCRIPTORS = 64;
const START =
  /(?<![\w(])(?:(?:w\s{0,3})?s\s{0,3}h|t\n{0,2}r|pkh?|wpkh|combo|(?:sorted)?multi|addr|raw|rawtr)\n{0,2}\(/gi;
const COMMENT_LINE = /^[ \t]{0,40}#(?![02-9ac-hj-np-z]{8}[ \t"']*$)[^\n]*/gim;
const CHECKSUM = /^\s{0,40}#([0-9a-z]*)/i;
/** Broken by spaces or line ends. After `# `, which also starts a comment, it must be in one piece or touch the bracket. */
const BROKEN_CHECKSUM =
  /^(?:\s{0,40}#(?:[ \t]*\n\s{0,12})?[0-9a-z](?:\s{0,12}[0-9a-z]){7}|\s{0,40}# {1,4}[02-9ac-hj-np-z]{8}(?! ?\w)|#(?:\s{0,12}[02-9ac-hj-np-z]){8})(?![0-9a-z])/i;
const NEARLY_A_KEY = /[a-z]pub[0-9a-z]{20}|[0-9a-f]{64}/i;

export interface FoundDescriptor {
  /** Without white space, and with its checksum if it had one. */
  descriptor: string;
  /** The text that follows it. */
  after: string;
}

function endOfBrackets(text: string, from: number): number {
  let depth = 0;
  for (let at = from; at < text.length; at++) {
    if (text[at] === '(') depth++;
    else if (text[at] === ')' && --depth === 0) return at + 1;
  }
  return text.length;
}

/** A checksum of the wrong length is kept, so that it is refused and not mistaken for none. */
function checksumAt(text: string): { checksum: string; length: number } {
  const [whole = '', first = ''] = CHECKSUM.exec(text) ?? [];
  const written = BROKEN_CHECKSUM.exec(text)?.[0] ?? (first ? whole : '');
  return { checksum: written.replace(/\s/g, ''), length: written.length };
}

function withoutComments(text: string): string {
  // A wrapped line can start with the `#` of a checksum.
  return text.replace(COMMENT_LINE, (comment, at: number) => {
    const followsBracket = /\)\s+$/.test(text.slice(Math.max(0, at - 40), at));
    const isChecksum = /^\s*#[0-9a-z]{0,7}\s*$/.test(comment) || BROKEN_CHECKSUM.test(`\n${comment}`);
    return followsBracket && isChecksum ? comment : '';
  });
}

export function findDescriptors(source: string): FoundDescriptor[] {
  if (source.search(START) < 0) return [];
  const text = withoutComments(source);
  const found: FoundDescriptor[] = [];
  const start = new RegExp(START);
  for (let match = start.exec(text); match; match = start.exec(text)) {
    const end = endOfBrackets(text, match.index);
    // Twice the limit leaves room for white space.
    checkSize('descriptor', (end - match.index) / 2);
    const body = text.slice(match.index, end).replace(/\s+/g, '');
    const { checksum, length } = checksumAt(text.slice(end, end + 200));
    start.lastIndex = end + length;
    if (found.push({ descriptor: body + checksum.toLowerCase(), after: text.slice(end + length) }) > MAX_DESCRIPTORS) {
      throw new QuorateError('too-large', `A wallet file may hold at most ${MAX_DESCRIPTORS} descriptors.`);
    }
  }
  // A title such as "Vault multi(sig)" is no descriptor, but with nothing better the parser should say what is wrong.
  const withKeys = found.filter(({ descriptor }) => NEARLY_A_KEY.test(descriptor));
  return withKeys.length > 0 || NEARLY_A_KEY.test(text) ? withKeys : found;
}
