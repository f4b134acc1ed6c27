import { QuorateError } from '../errors';
import { checkSize } from '../limits';

export interface ScanResult {
  protocol: 'bbqr' | 'ur2' | 'ur1' | 'specter' | 'text';
  /** The BBQr file-type letter or the UR type; otherwise `psbt` or `text`. */
  type: string;
  /** What a file of the same content would hold. Structured UR types are spelled as descriptors. */
  bytes: Uint8Array;
}

/** The parts of one code, as they are gathered. */
export interface Assembly {
  readonly protocol: ScanResult['protocol'];
  readonly partCount: number;
  readonly received: number;
  /** Whether frames of two codes that cannot be told apart were seen. */
  readonly muddled: boolean;
  has(index: number): boolean;
  /** Only once every part is received. */
  finish(): ScanResult;
}

/** One frame, read but not yet filed. Frames with the same `codeId` go to the same assembly. */
export interface Frame<Into extends Assembly = Assembly> {
  codeId: string;
  start(): Into;
  addTo(assembly: Into): void;
}

/** Enough for the largest payload at the lowest density. */
const MAX_PARTS = 400_000;

export function damaged(what: string, cause?: unknown): QuorateError {
  return new QuorateError('qr-invalid', `This QR code is damaged: ${what}. Scan it again, or use a file.`, { cause });
}

export function checkPartCount(partCount: number): void {
  if (partCount < 1) throw damaged('it says that it has no parts');
  if (partCount > MAX_PARTS) {
    throw new QuorateError('too-large', `A QR code may have at most ${MAX_PARTS} parts, and this one has more.`);
  }
}

interface Layout {
  protocol: ScanResult['protocol'];
  partCount: number;
  bitsPerCharacter: number;
  join(parts: string[]): ScanResult;
}

/** Gathers a code that is simply cut into numbered pieces of text. */
class NumberedParts implements Assembly {
  readonly protocol: ScanResult['protocol'];
  readonly partCount: number;
  muddled = false;
  private readonly parts = new Map<number, string>();
  private readonly trusted = new Set<number>();
  private characters = 0;

  constructor(private readonly layout: Layout) {
    this.protocol = layout.protocol;
    this.partCount = layout.partCount;
  }

  get received(): number {
    return this.trusted.size;
  }

  has(index: number): boolean {
    return this.trusted.has(index);
  }

  add(index: number, text: string): void {
    const held = this.parts.get(index);
    if (held !== undefined && held !== text) {
      // BBQr and Specter frames do not name their code, so two codes of one shape could be joined into a file
      // that is neither. From here on a part counts only once it has been seen twice alike.
      this.muddled = true;
      this.trusted.clear();
      this.parts.clear();
      this.characters = 0;
    }
    if (held !== text) {
      checkSize('transaction', Math.floor(((this.characters + text.length) * this.layout.bitsPerCharacter) / 8));
      this.characters += text.length;
      this.parts.set(index, text);
    }
    if (held === text || !this.muddled) this.trusted.add(index);
  }

  finish(): ScanResult {
    return this.layout.join(Array.from({ length: this.partCount }, (_, index) => this.parts.get(index) ?? ''));
  }
}

export function numberedFrame(codeId: string, index: number, text: string, layout: Layout): Frame<NumberedParts> {
  checkPartCount(layout.partCount);
  if (index < 0 || index >= layout.partCount) throw damaged(`it has no part ${index + 1}`);
  return { codeId, start: () => new NumberedParts(layout), addTo: (parts) => parts.add(index, text) };
}

export function repeating(frames: string[]): (position: number) => string {
  return (position) => frames[position % frames.length] ?? '';
}
