import type { Progress } from '../../../shared/api/events';
import { plainText } from '../../../shared/text';

const LOG_EVERY_MS = 2000;

/** Shows progress on standard error: as one line that changes in a terminal, and as occasional lines in a log. */
export class ProgressLine {
  private last = { text: '', words: '', at: 0 };
  private isOpen = false;

  /** With `held`, lines for a log are gathered there instead of printed. */
  constructor(private readonly held?: string[]) {}

  show({ message, fraction, step, compare = [] }: Progress): void {
    const line = plainText(fraction === undefined ? message : `${message} (${Math.floor(fraction * 100)}%)`);
    const text = [line, ...compare.map((item) => `  ${plainText(item)}`)].join('\n');
    const words = message.replace(/[\d.,]+/g, '');
    if (text === this.last.text) return;
    if (process.stderr.isTTY && !step && compare.length === 0) {
      process.stderr.write(`\r\x1b[K${line.slice(0, process.stderr.columns - 1 || undefined)}`);
      this.isOpen = true;
    } else {
      if (!step && words === this.last.words && Date.now() - this.last.at < LOG_EVERY_MS) return;
      this.clear();
      if (this.held && !process.stderr.isTTY) this.held.push(text);
      else console.error(text);
    }
    this.last = { text, words, at: Date.now() };
  }

  clear(): void {
    if (this.isOpen) process.stderr.write('\r\x1b[K');
    this.isOpen = false;
  }
}
