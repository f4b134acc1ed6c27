/** The XML parts of a zipped workbook. Nothing is inflated past the limit, and no entity or link is followed. */
import AdmZip from 'adm-zip';
import { Parser } from 'htmlparser2';
import { QuorateError } from '../../../shared/errors';
import { checkSize } from '../../../shared/limits';
import { bufferOf } from '../content';
import { decodeText } from '../text/decode';

export type Attributes = Record<string, string | undefined>;

/** Names come without their prefix. */
export interface Visitor {
  open(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

/** A workbook nests about ten deep. The parser's work grows with the square of the depth. */
const MAX_DEPTH = 100;

export function badWorkbook(problem: string, cause?: unknown): QuorateError {
  return new QuorateError('bad-csv', `${problem} Save it again as .xlsx, .ods or CSV, with no password.`, { cause });
}

function unzipping<T>(work: () => T): T {
  try {
    return work();
  } catch (cause) {
    throw badWorkbook('This workbook is cut off or damaged.', cause);
  }
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

export class Archive {
  private readonly parts: Map<string, AdmZip.IZipEntry>;
  private inflatedBytes = 0;

  constructor(bytes: Uint8Array) {
    const entries = unzipping(() => new AdmZip(bufferOf(bytes)).getEntries());
    this.parts = new Map(entries.map((entry) => [entry.entryName.toLowerCase(), entry]));
  }

  has(path: string): boolean {
    return this.parts.has(path.toLowerCase());
  }

  visit(path: string, visitor: Visitor): void {
    const entry = this.parts.get(path.toLowerCase());
    if (!entry) throw badWorkbook('A part of this workbook is missing.');
    // The library stops at the stated size, so a part that understates it is refused as damaged.
    this.inflatedBytes += Math.max(entry.header.size, entry.header.compressedSize);
    checkSize('table', this.inflatedBytes);
    const xml = decodeText(unzipping(() => entry.getData()));
    if (!/^\s*</.test(xml)) throw badWorkbook('This workbook has a password, or is damaged.');
    let depth = 0;
    const handlers = {
      onopentag(name: string, attributes: Attributes): void {
        if (++depth > MAX_DEPTH) throw badWorkbook('This workbook is nested too deeply.');
        visitor.open(localName(name), attributes);
      },
      ontext: (text: string): void => visitor.text?.(text),
      onclosetag(name: string): void {
        depth--;
        visitor.close?.(localName(name));
      },
    };
    new Parser(handlers, { xmlMode: true }).end(xml);
  }
}
