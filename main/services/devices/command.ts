import { readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { QuorateError, systemCode } from '../../../shared/errors';
import { splitCommand } from '../../signers/external/command';
import type { App } from '../context';

/** Short enough to be read whole in a native dialog, so that nothing can hide past its edge. */
const MAX_CHARACTERS = 500;

/** Not in the store: a page can restore a backup, and so could bring in a command that nobody confirmed. */
function commandFile(app: App): string {
  return join(app.home, 'signer-command');
}

export async function chosenCommand(app: App): Promise<string | null> {
  try {
    return (await readFile(commandFile(app), 'utf8')).trim() || null;
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return null;
    throw error;
  }
}

export async function chooseCommand(app: App, typed: string | null): Promise<string | null> {
  const file = commandFile(app);
  if (typed === null) {
    await rm(file, { force: true });
    return null;
  }
  const command = typed.trim();
  const [program, ...args] = splitCommand(command);
  if (command.length > MAX_CHARACTERS) {
    throw new QuorateError('too-large', `A signer command may have at most ${MAX_CHARACTERS} characters.`);
  }
  const agreed = await app.host.confirm({
    title: 'Let Quorate run this program?',
    detail:
      `Program: ${program}\n${args.length > 0 ? `Arguments: ${args.join(' ')}\n` : ''}\n` +
      'It will run with all your rights on this computer. Allow it only if you have just chosen it yourself.',
    accept: 'Allow',
  });
  if (!agreed) throw new QuorateError('not-confirmed', 'The command was not allowed, so Quorate will not run it.');
  const draft = `${file}.${process.pid}`;
  await writeFile(draft, `${command}\n`, { mode: 0o600 });
  await rename(draft, file);
  return command;
}

/** Whoever can type a command line can run programs anyway. A page cannot, and must stay unable to. */
export async function commandToRun(app: App, named: string | undefined): Promise<string> {
  if (named !== undefined && app.host.shell !== 'cli') {
    throw new QuorateError('not-confirmed', 'The window can run only the signer command chosen in Settings.');
  }
  const command = named ?? (await chosenCommand(app));
  if (command !== null) return command;
  const how = app.host.shell === 'cli' ? 'with --signer' : 'in Settings';
  throw new QuorateError('no-signer-command', `No signer command is chosen. Name one, such as hwi, ${how}.`);
}
