import { Writable } from 'node:stream';
import { cancelled } from '../../../shared/errors';

export const canPrompt = (): boolean => process.stdin.isTTY === true;

/** Asks on standard error, so that standard output stays one document. */
export async function ask(question: string, { secret = false }: { secret?: boolean } = {}): Promise<string> {
  const { createInterface } = await import('node:readline');
  const output = secret ? new Writable({ write: (_chunk, _encoding, done) => done() }) : process.stderr;
  const lines = createInterface({ input: process.stdin, output, terminal: true, historySize: 0 });
  if (secret) process.stderr.write(question);
  return new Promise((resolve, reject) => {
    lines.on('SIGINT', () => lines.close());
    lines.on('close', () => {
      if (secret) process.stderr.write('\n');
      reject(cancelled());
    });
    lines.question(secret ? '' : question, (answer) => {
      resolve(answer);
      lines.close();
    });
  });
}
