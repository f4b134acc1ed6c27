import { QuorateError } from '../errors';
import type { Assembly, Frame, ScanResult } from './assembly';
import { readBbqrFrame } from './bbqr';
import { listMissing, type ScanProgress } from './progress';
import { looksLikeFrames } from './protocols';
import { fromText, readSpecterFrame } from './specter';
import { readUrFrame } from './ur/frames';

export type { ScanResult } from './assembly';

/** More than a camera ever has in view; it bounds what a stream of stray frames can make us hold. */
const MAX_CODES = 16;
const MAX_MISSING_LISTED = 200;

/** Gathers frames of any protocol: in any order, repeated, or mixed with those of other codes. */
export class FrameScanner {
  /** In the order of their latest frames. */
  private readonly codes = new Map<string, Assembly>();
  /** Why the latest frame or code that had to be set aside was. The scan goes on without it. */
  problem: QuorateError | null = null;

  /** Takes frames that were seen together, and gives the file once a code is whole. */
  add(frames: Iterable<string>): ScanResult | null {
    let plainText: string | null = null;
    for (const text of frames) {
      const frame = this.attempt(() => readFrame(text.trimStart()));
      if (frame) this.attempt(() => this.file(frame));
      else if (frame === null && text.trim() !== '') plainText ??= text;
    }
    for (const [codeId, code] of this.byProgress()) {
      if (code.received < code.partCount) continue;
      this.codes.delete(codeId);
      const result = this.attempt(() => code.finish());
      if (result) return result;
    }
    // A plain code that strays into view must not end the scan of an animated one.
    const text = this.codes.size === 0 ? plainText : null;
    return text === null ? null : (this.attempt(() => fromText(text, 'text')) ?? null);
  }

  /** Of the code that has come furthest. */
  progress(): ScanProgress | null {
    const code = this.byProgress()[0]?.[1];
    if (!code) return null;
    const missing: number[] = [];
    for (let index = 0; index < code.partCount && missing.length < MAX_MISSING_LISTED; index++) {
      if (!code.has(index)) missing.push(index + 1);
    }
    const { protocol, partCount, received, muddled } = code;
    return { protocol, partCount, received, missing, muddled };
  }

  /** Why there is no file, for when no more frames will come. */
  failure(): QuorateError {
    const progress = this.progress();
    if (this.problem && (!progress || this.problem.code !== 'qr-invalid')) return this.problem;
    if (!progress) return new QuorateError('qr-invalid', 'No QR code was found. Try a sharper image, or use a file.');
    if (progress.muddled) {
      return new QuorateError('qr-mixed', 'These frames come from two codes that look alike. Use one code at a time.');
    }
    const { received, partCount } = progress;
    const message =
      `Only ${received} of this QR code's ${partCount} parts are here (missing: ${listMissing(progress)}). ` +
      `${this.problem ? 'At least one frame is damaged. ' : ''}Scan the rest, or use a file.`;
    return new QuorateError('qr-incomplete', message, { details: { received, partCount } });
  }

  private file(frame: Frame): void {
    const code = this.codes.get(frame.codeId) ?? frame.start();
    this.codes.delete(frame.codeId);
    const weakest = this.codes.size >= MAX_CODES ? this.byProgress().pop() : undefined;
    if (weakest) this.codes.delete(weakest[0]);
    // If this throws, the code is forgotten with all that it held.
    frame.addTo(code);
    this.codes.set(frame.codeId, code);
  }

  /** Most parts first; among equals, the one seen last. */
  private byProgress(): [string, Assembly][] {
    return [...this.codes].reverse().sort(([, a], [, b]) => b.received - a.received);
  }

  private attempt<T>(step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof QuorateError)) throw error;
      if (this.problem?.code !== 'too-large') this.problem = error;
      return undefined;
    }
  }
}

function readFrame(text: string): Frame | null {
  return readBbqrFrame(text) ?? readUrFrame(text) ?? readSpecterFrame(text);
}

/** The frames in a paste or a file, one to a line, without titles and the quoting of an email. */
export function* framesOf(text: string): Generator<string> {
  if (!looksLikeFrames(text)) {
    yield text.trim();
    return;
  }
  for (const [line] of text.matchAll(/[^\r\n]+/g)) {
    if (!looksLikeFrames(line)) continue;
    const frame = line.replace(/^[ \t"'>]+/, '');
    // Specter's frames carry free text, which may itself end in a quote or a space.
    yield /^p/i.test(frame) ? frame : frame.trimEnd().replace(/["'],?$/, '');
  }
}

export function decodeFrames(text: string): ScanResult {
  const scanner = new FrameScanner();
  const result = scanner.add(framesOf(text));
  if (!result) throw scanner.failure();
  return result;
}
