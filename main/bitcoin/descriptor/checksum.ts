/** BIP-380's checksum, which catches a mistyped descriptor. */
import { must, QuorateError } from '../../../shared/errors';
import { badDescriptor } from './refusals';

const INPUT_ALPHABET =
  '0123456789()[],\'/*abcdefgh@:$%{}IJKLMNOPQRSTUVWXYZ&+-.;<=>?!^_|~ijklmnopqrstuvwxyzABCDEFGH`#"\\ ';
const CHECKSUM_ALPHABET = 'qpzry9x8gf2tvdw0s3jn54khce6mua7l';
const GENERATOR = [0xf5dee51989n, 0xa9fdca3312n, 0x1bab10e32dn, 0x3706b1677an, 0x644d626ffdn];

/** What each value of the five bits shifted out of the state feeds back into it. */
const FEEDBACK = Array.from({ length: 32 }, (_, top) =>
  GENERATOR.reduce((sum, term, bit) => ((top >> bit) & 1 ? sum ^ term : sum), 0n),
);

function symbolsOf(body: string): number[] {
  const symbols: number[] = [];
  let groups = 0;
  for (let at = 0; at < body.length; at++) {
    const value = INPUT_ALPHABET.indexOf(body.charAt(at));
    if (value < 0) throw badDescriptor(`character ${at + 1} cannot appear in one`);
    symbols.push(value & 31);
    groups = groups * 3 + (value >> 5);
    if (at % 3 === 2 || at === body.length - 1) {
      symbols.push(groups);
      groups = 0;
    }
  }
  return symbols;
}

function checksumOf(body: string): string {
  let state = 1n;
  for (const symbol of [...symbolsOf(body), 0, 0, 0, 0, 0, 0, 0, 1]) {
    state = ((state & 0x7_ffff_ffffn) << 5n) ^ BigInt(symbol) ^ must(FEEDBACK[Number(state >> 35n)]);
  }
  return Array.from({ length: 8 }, (_, at) => CHECKSUM_ALPHABET[Number((state >> BigInt(35 - 5 * at)) & 31n)]).join('');
}

export function withChecksum(body: string): string {
  return `${body}#${checksumOf(body)}`;
}

/** The text before `#`, once any checksum after it has been verified. */
export function stripChecksum(text: string): string {
  const mark = text.indexOf('#');
  if (mark < 0) return text;
  const body = text.slice(0, mark);
  if (text.slice(mark + 1) === checksumOf(body)) return body;
  throw new QuorateError(
    'bad-checksum',
    "The descriptor's checksum does not match, so it was changed or cut short. Export it again from its source.",
  );
}
