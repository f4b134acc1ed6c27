import { writeFile } from 'node:fs/promises';
import type { InputOf, MethodName, ResultOf } from '../../../shared/api';
import { QuorateError } from '../../../shared/errors';
import { plainLines } from '../../../shared/text';
import { type Application, createApplication } from '../../services/application';
import type { Host } from '../../services/context';
import { fileFault } from '../input';
import { readPassword, type SecretSource } from './password';
import { ProgressLine } from './progress';
import { ask, canPrompt } from './prompt';

export interface GlobalOptions {
  json?: boolean;
  verbose?: boolean;
  network?: string;
  passwordFile?: string;
}

/** What a command has to say, to a program and to a person. Null when it has used standard output itself. */
export type Output = { json: unknown; text: string | (() => string) } | null;

/** A command typed at the CLI is its own confirmation. The browser shell's page must be confirmed at the terminal. */
function hostFor(shell: 'cli' | 'browser'): Host {
  return {
    shell,
    env: process.env,
    async confirm({ title, detail, accept }) {
      if (shell === 'cli') return true;
      if (!canPrompt()) {
        throw new QuorateError(
          'confirmation-needed',
          'This must be confirmed outside the browser. Run "quorate serve" in a terminal, or do it with the command line.',
        );
      }
      console.error(plainLines(`\n${title}\n${detail}`));
      return /^y(es)?$/i.test(await ask(`${accept}? [y/N] `));
    },
  };
}

/** One run of one command. */
export class Cli {
  readonly application: Application;
  private readonly interrupt = new AbortController();

  constructor(
    readonly options: GlobalOptions,
    shell: 'cli' | 'browser' = 'cli',
    private readonly progress = new ProgressLine(),
  ) {
    this.application = createApplication(hostFor(shell), { network: options.network });
    // The first signal asks the work to stop cleanly; with no listener left, a second one ends the process.
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => this.interrupt.abort());
  }

  get signal(): AbortSignal {
    return this.interrupt.signal;
  }

  get passwordSource(): SecretSource {
    return { variable: 'QUORATE_PASSWORD', file: this.options.passwordFile, flag: '--password-file' };
  }

  async unlock(): Promise<void> {
    const { store } = await this.call('session.state', {});
    // With no store there is no password to ask for, and the unlock says so.
    const password = store === 'absent' ? '' : await readPassword(this.passwordSource);
    await this.call('session.unlock', { password });
  }

  call<Name extends MethodName>(name: Name, input: InputOf<Name>): Promise<ResultOf<Name>> {
    return this.application
      .call(name, input, { signal: this.signal, progress: (progress) => this.progress.show(progress) })
      .finally(() => this.progress.clear());
  }

  /** Writes a file that only its owner can read; `-` is standard output. */
  async save(path: string, bytes: Uint8Array, what: string, { overwrite = true } = {}): Promise<Output> {
    if (path === '-') {
      if (this.options.json) return { json: { base64: Buffer.from(bytes).toString('base64') }, text: '' };
      process.stdout.write(bytes);
      return null;
    }
    if (/\.sqlite$/i.test(path) && overwrite) {
      throw new QuorateError(
        'file-unwritable',
        `${path} is named like a store, which an export must not replace. Choose another name.`,
      );
    }
    try {
      await writeFile(path, bytes, { mode: 0o600, flag: overwrite ? 'w' : 'wx', flush: true });
    } catch (cause) {
      throw fileFault('write', path, cause);
    }
    return { json: { file: path }, text: `Wrote ${what} to ${path}` };
  }

  warn(notes: string[]): void {
    for (const note of notes) console.error(plainLines(`Warning: ${note}`));
  }

  print(output: Output): void {
    if (!output) return;
    const { json, text } = output;
    const shown = this.options.json
      ? JSON.stringify(json, null, 2)
      : plainLines(typeof text === 'string' ? text : text());
    process.stdout.write(`${shown}\n`);
  }
}
