import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { PASSWORD } from './app';
import { built, cleanEnvironment, tempFolder } from './folders';

export const cliPath = join(built, 'main', 'quorate.js');

/** Starts the built CLI, perhaps `under` another program. `done` resolves when it ends; `json` is its output, where that is JSON. */
export function startCli(args, { env = {}, stdin = '', nodeArgs = [], cwd, program = cliPath, under = [] } = {}) {
  const [first, ...rest] = [...under, process.execPath, ...nodeArgs, program, ...args];
  const child = spawn(first, rest, {
    cwd,
    env: cleanEnvironment({ QUORATE_HOME: env.QUORATE_HOME ?? join(tempFolder(), 'home'), ...env }),
  });
  const said = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      said[name] += text;
    });
  }
  // A command that refuses its input stops reading it.
  child.stdin.on('error', (error) => error.code === 'EPIPE' || console.error(error)).end(stdin);
  const done = new Promise((resolve) => {
    child.on('close', (status) =>
      resolve({ status, ...said, json: /^[{[]["\n{\]}]/.test(said.stdout) ? JSON.parse(said.stdout) : undefined }),
    );
  });
  /** The first match of `pattern` in what it prints. */
  const waitFor = (pattern) =>
    new Promise((resolve, reject) => {
      const look = () => {
        const match = pattern.exec(said.stdout + said.stderr);
        if (match) resolve(match[0]);
      };
      child.stdout.on('data', look);
      child.stderr.on('data', look);
      done.then(() => reject(new Error(`quorate ${args[0]} ended: ${said.stdout}${said.stderr}`)));
      look();
    });
  return { child, done, waitFor };
}

export const runCli = (args, options) => startCli(args, options).done;

/** A user of the CLI with a data folder of their own. `user(...args)` gives a command's JSON, and throws if it fails. */
export function cliUser(env = {}) {
  const all = {
    QUORATE_HOME: join(tempFolder(), 'home'),
    QUORATE_PASSWORD: PASSWORD,
    BITCOIN_NETWORK: 'regtest',
    ...env,
  };
  const run = (args, options = {}) => runCli(args, { ...options, env: { ...all, ...options.env } });
  async function user(...args) {
    const { status, json, stdout, stderr } = await run([...args, '--json']);
    if (status !== 0)
      throw Object.assign(new Error(`quorate ${args.join(' ')}: ${stdout}${stderr}`), { code: json?.error?.code });
    return json;
  }
  return Object.assign(user, { run, env: all, home: all.QUORATE_HOME });
}
