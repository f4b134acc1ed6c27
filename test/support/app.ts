import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { createApplication } from '../../main/services/application';
import { cleanEnvironment, tempFolder } from './folders';

export const PASSWORD = 'correct horse battery';

/** An unlocked Quorate in this process, on a new data folder unless given one. */
export async function startApp(options = {}) {
  const { env = {}, network = 'regtest', home = tempFolder(), shell = 'cli', confirm = async () => false } = options;
  const application = createApplication({ shell, env: cleanEnvironment(env), confirm }, { home, network });
  const exists = existsSync(join(home, `${network}.sqlite`));
  await application.call(exists ? 'session.unlock' : 'session.create', { password: PASSWORD });
  return {
    ...application,
    home,
    /** Closes this one, and gives a new one on the same folder. */
    async restart() {
      await application.close();
      return startApp({ ...options, home });
    },
  };
}

/** The code of the error that a call fails with. */
export const codeOf = (promise) =>
  promise.then(
    () => 'no error',
    (error) => error.code ?? error,
  );
