import { QuorateError } from '../../../shared/errors';
import { readInput } from '../input';
import { ask, canPrompt } from './prompt';

export interface SecretSource {
  variable: string;
  file: string | undefined;
  flag: string;
}

/** The first line of a file, less the mark that a Windows editor puts before it. */
export async function readSecretFile(path: string): Promise<string> {
  const bytes = await readInput(path, 'walletFile');
  const text = new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes);
  return text.split(/\r?\n/, 1)[0] ?? '';
}

/** A password never comes from an argument, which any user of the computer could read. */
async function given({ variable, file, flag }: SecretSource): Promise<string | undefined> {
  const password = process.env[variable] ?? (file === undefined ? undefined : await readSecretFile(file));
  if (password !== undefined || canPrompt()) return password;
  throw new QuorateError(
    'password-needed',
    `Give the password in ${variable} or with ${flag}, or run this in a terminal.`,
  );
}

export async function readPassword(source: SecretSource, question = 'Password: '): Promise<string> {
  return (await given(source)) ?? ask(question, { secret: true });
}

export async function readNewPassword(source: SecretSource): Promise<string> {
  let password = await given(source);
  if (password === undefined) {
    password = await ask('New password: ', { secret: true });
    if (password !== (await ask('Once more: ', { secret: true }))) {
      throw new QuorateError('password-mismatch', 'The two passwords differ. Nothing was changed; try again.');
    }
  }
  return password;
}
