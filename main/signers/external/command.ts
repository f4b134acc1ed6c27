import { spawn } from 'node:child_process';
import type { Environment } from '../../../shared/environment';
import { QuorateError, throwIfCancelled } from '../../../shared/errors';
import { LIMITS } from '../../../shared/limits';
import { plainText } from '../../../shared/text';

/** A PSBT at its limit, in base64, with room for the JSON around it. */
const MAX_OUTPUT_BYTES = LIMITS.transaction.bytes * 1.5;
const MAX_COMPLAINT_CHARACTERS = 300;

export interface Invocation {
  args: string[];
  stdin?: string;
  timeoutMs: number;
  signal: AbortSignal;
  env: Environment;
}

/**
 * Splits a command into words at spaces outside quotes. No shell ever sees it, so `$`, `;`, `|` and `*` are plain
 * characters, and so is the backslash of a Windows path.
 */
export function splitCommand(command: string): [program: string, ...args: string[]] {
  const word = /(?:[^ "']|"[^"]*"|'[^']*')+/g;
  // A line break or a right-to-left mark could hide part of the command from the person who confirms it.
  if (plainText(command) !== command || command.replace(word, '').trim() !== '') {
    throw new QuorateError('bad-signer-command', 'The signer command has an unclosed quote or an invisible character.');
  }
  const [program, ...args] = (command.match(word) ?? []).map((text) => text.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
  if (!program)
    throw new QuorateError('bad-signer-command', 'The signer command is empty. Name a program, such as hwi.');
  return [program, ...args];
}

/** Makes another program's words safe to show. */
export function quoted(text: string): string {
  return plainText(text.trim().slice(0, MAX_COMPLAINT_CHARACTERS));
}

/** Gives the JSON that the command printed, whatever its exit status: HWI explains a wrong usage in JSON too. */
export async function runCommand(command: string, invocation: Invocation): Promise<unknown> {
  throwIfCancelled(invocation.signal);
  const { stdout, stderr } = await collectOutput(splitCommand(command), invocation);
  try {
    return JSON.parse(stdout);
  } catch {
    const complaint = quoted(stderr.trim().split('\n').pop() ?? '');
    throw new QuorateError(
      'signer-bad-reply',
      `The signer command did not answer in JSON${complaint && ` (it said: ${complaint})`}. ` +
        'Check that it speaks Bitcoin Core’s external signer protocol.',
    );
  }
}

function collectOutput(
  [program, ...fixedArgs]: [string, ...string[]],
  { args, stdin = '', timeoutMs, signal, env }: Invocation,
): Promise<{ stdout: string; stderr: string }> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, [...fixedArgs, ...args], { env, shell: false, windowsHide: true });
    const stdout: Buffer[] = [];
    let stdoutBytes = 0;
    let stderr = '';

    const stopWatching = (): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', cancel);
    };
    const fail = (code: string, message: string, cause?: unknown): void => {
      stopWatching();
      // Not SIGKILL at first: a packaged HWI is a launcher, which passes SIGTERM on to the real program.
      if (child.kill()) setTimeout(() => child.kill('SIGKILL'), 2000).unref();
      for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
      reject(new QuorateError(code, message, { cause }));
    };
    const cancel = (): void => fail('cancelled', 'Cancelled. If your device still shows the request, reject it there.');
    const timer = setTimeout(() => {
      const seconds = Math.ceil(timeoutMs / 1000);
      fail('signer-timeout', `The signer command gave no answer in ${seconds} s. Check the device, and try again.`);
    }, timeoutMs);
    signal.addEventListener('abort', cancel);

    child.stdout.on('data', (chunk: Buffer) => {
      stdout.push(chunk);
      stdoutBytes += chunk.length;
      if (stdoutBytes <= MAX_OUTPUT_BYTES) return;
      fail('too-large', `A signer command may print at most ${MAX_OUTPUT_BYTES / 2 ** 20} MiB, and this one went on.`);
    });
    child.stderr.on('data', (chunk: Buffer) => {
      stderr = (stderr + chunk.toString()).slice(-4096);
    });
    child.on('error', (error) => {
      const message = `Quorate could not start "${quoted(program)}". Check that it is installed, or give its full path.`;
      fail('signer-not-found', message, error);
    });
    child.on('close', () => {
      stopWatching();
      resolve({ stdout: Buffer.concat(stdout).toString(), stderr });
    });
    // A command may exit without reading its input. What it printed then says why, better than a broken pipe does.
    child.stdin.on('error', () => child.stdin.destroy()).end(stdin);
  });
}
