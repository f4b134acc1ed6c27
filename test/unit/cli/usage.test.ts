import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { buildProgram } from '../../../main/shells/cli/program';
import { version } from '../../../package.json';
import { encodeFrames } from '../../../shared/qr/encode';
import { cliUser, runCli } from '../../support/cli';
import { tempFolder } from '../../support/folders';
import { withTestKeys } from '../../support/keys';

const MIB = 1024 * 1024;

function file(content, size) {
  const path = join(tempFolder(), 'file');
  writeFileSync(path, content);
  if (size) truncateSync(path, size);
  return path;
}

describe('the command line', () => {
  it('prints its version', async () => {
    expect(await runCli(['--version'])).toMatchObject({ status: 0, stdout: `${version}\n` });
  });

  it('loads the QR codecs when a file holds frames', async () => {
    const descriptor = Buffer.from(withTestKeys('wsh(sortedmulti(2,@0,@1,@2))'));
    const frames = encodeFrames(descriptor, { protocol: 'bbqr', kind: 'text' }).join('\n');
    const inspect = (content) => runCli(['inspect', file(content), '--json', '--network', 'regtest']);
    const [framed, plain] = [await inspect(frames), await inspect(descriptor)];
    expect(framed).toMatchObject({ status: 0, stdout: plain.stdout });
  });

  it('shows an example in every --help', () => {
    const all = (command) => [command, ...command.commands.flatMap(all)];
    for (const command of all(buildProgram())) {
      let help = '';
      command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
      expect(help, command.name()).toMatch(/Example:\n {2}\S*.*quorate /);
    }
  });

  it.each([
    [['frobnicate']],
    [['sync']],
    [['payment', 'sign', 'ID']],
    [['inspect', 'x', '--count', 'many']],
    [['wallet']],
  ])('exits 2 with one JSON error for the wrong usage %j', async (args) => {
    expect(await runCli([...args, '--json'])).toMatchObject({ status: 2, json: { error: { code: 'usage' } } });
  });

  it('exits 1 with a coded error, and a stack trace only when asked', async () => {
    const plain = await runCli(['inspect', 'absent.txt']);
    expect(plain).toMatchObject({
      status: 1,
      stdout: '',
      stderr: 'Cannot read absent.txt: there is no such file or folder. [file-unreadable]\n',
    });
    expect((await runCli(['inspect', 'absent.txt', '--verbose'])).stderr).toMatch(/\n +at /);
  });

  it('S6: does not echo words typed where a file belongs', async () => {
    expect((await runCli(['inspect', 'zoo '.repeat(12).trim()])).stderr).not.toContain('zoo');
  });

  it('takes the password from a file, and changes it', async () => {
    const quorate = cliUser({ QUORATE_PASSWORD: undefined });
    expect((await quorate.run(['init', '--json'])).json.error.code).toBe('password-needed');
    await quorate('init', '--password-file', file('\ufefffirst password\r\n'));
    await quorate.run(['password'], {
      env: { QUORATE_PASSWORD: 'first password', QUORATE_NEW_PASSWORD: 'second password' },
    });
    expect(await quorate('wallet', 'list', '--password-file', file('second password'))).toEqual({ wallets: [] });
  });
});

describe('each limit gives a refusal that names it, under a 256 MB heap', () => {
  const quorate = cliUser();
  const run = (args, stdin) => quorate.run([...args, '--json'], { stdin, nodeArgs: ['--max-old-space-size=256'] });

  it.each([
    ['a PSBT', '32 MiB', () => run(['inspect', file('psbt\xff', 33 * MIB)])],
    ['a PSBT on standard input', '32 MiB', () => run(['inspect', '-'], Buffer.alloc(70 * MIB, 'A'))],
    ['a wallet file', '8 MiB', () => run(['combine', '--wallet', file('{', 9 * MIB), file('')])],
    ['a wallet file of unknown kind', '8 MiB', () => run(['inspect', file(`{"name":"${'x'.repeat(9 * MIB)}"}`)])],
    ['a descriptor', '64 KiB', () => run(['inspect', file(`wsh(multi(1,${'0'.repeat(70_000)}))`)])],
    ['a nested descriptor', '200', () => run(['inspect', file(`wsh(${'and_v('.repeat(300)}1${')'.repeat(301)}`)])],
    ['a label file', '64 MiB', () => quorate('init').then(() => run(['labels', 'import', 'any', file('{', 65 * MIB)]))],
  ])('%s', async (_, limit, attempt) => {
    const { status, json } = await attempt();
    expect({ status, ...json.error }).toMatchObject({
      status: 1,
      code: 'too-large',
      message: expect.stringContaining(limit),
    });
  });
});
