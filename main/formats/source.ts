import { checkSize } from '../../shared/limits';
import { looksLikeFrames } from '../../shared/qr/protocols';
import { decodeFrames } from '../../shared/qr/scanner';
import { refuseSecrets } from '../bitcoin/keys/secrets';
import { bufferOf, type Content, headOf } from './content';
import { decodeText, filledLines } from './text/decode';
import { findJson } from './text/json';
import { joinWrappedKeys, tidyText } from './text/tidy';

/** A wallet or key file, ready for its reader. It is known to hold no private key and no seed. */
export interface Source {
  /** Decoded and otherwise untouched, for checking a signature. */
  raw: string;
  /** Tidied, with each key on one line. */
  text: string;
  /** Undefined unless the file holds JSON. */
  json: unknown;
}

const SHORTEST_WRAPPED_LINE = 40;
const MAX_REJOINED_LINES = 100_000;

/** Mail wraps long frames. A frame is in one letter case throughout, which tells its rest from a sign-off below it. */
function joinWrappedFrames(text: string): string {
  const frames: string[] = [];
  let last = { line: 0, text: '' };
  for (const next of filledLines(text)) {
    if (next.line > MAX_REJOINED_LINES) return text;
    const frame = frames.at(-1) ?? '';
    const sameCase = (/[a-z]/.test(last.text) ? /^[a-z0-9/]+$/ : /^[A-Z0-9/]+$/).test(next.text);
    const follows = next.line === last.line + 1 && last.text.length >= SHORTEST_WRAPPED_LINE;
    if (/^p\d{1,7}of/i.test(next.text)) return text;
    if (looksLikeFrames(next.text)) frames.push(next.text);
    else if (frame && follows && sameCase) frames[frames.length - 1] = frame + next.text;
    else continue;
    last = next;
  }
  return frames.join('\n');
}

/** The file inside QR frames that are given one to a line; any other content, as it is. */
export function withoutFrames(content: Content): Content {
  // Frames start near the top. Looking no further keeps a large binary file from being decoded as text.
  const head = tidyText(decodeText(headOf(content, 4096)));
  if (isBinary(content) || !looksLikeFrames(head)) return content;
  checkSize('transaction', content.length);
  const text = decodeText(content);
  // Specter's frames carry free text, which tidying would change.
  return decodeFrames(/^p\d{1,7}of\d/im.test(text) ? text : joinWrappedFrames(tidyText(text))).bytes;
}

/** Whether it starts with a PSBT's magic or a transaction's version, as no text does. */
export function isBinary(content: Content): content is Uint8Array {
  return typeof content !== 'string' && /^(?:70736274ff|0[0-3]000000)/.test(bufferOf(content).toString('hex', 0, 5));
}

export function readSource(content: Content): Source {
  checkSize('walletFile', content.length);
  const unwrapped = withoutFrames(content);
  checkSize('walletFile', unwrapped.length);
  const raw = decodeText(unwrapped);
  const tidied = tidyText(raw);
  const text = joinWrappedKeys(tidied);
  refuseSecrets(text);
  return { raw, text, json: findJson(raw, tidied) };
}

export const EXTENDED_KEY = /[xtyzuvYZUV]pub[1-9A-HJ-NP-Za-km-z]{100}/;
