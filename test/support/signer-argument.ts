import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PASSWORD } from './app';
import { cliPath } from './cli';
import { tempFolder } from './folders';

/** bitcoind's `-signer` argument for the built CLI. The password goes in a file, as it would for a real node. */
export function signerArgument(env, options = '') {
  const passwordFile = join(tempFolder(), 'password');
  writeFileSync(passwordFile, PASSWORD);
  const settings = Object.entries(env).map(([name, value]) => `${name}=${value}`);
  return `-signer=env ${settings.join(' ')} ${process.execPath} ${cliPath} --password-file ${passwordFile} signer ${options}`.trim();
}
