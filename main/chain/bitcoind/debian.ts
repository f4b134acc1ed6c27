import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Task } from '../task';

const run = promisify(execFile);

const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';
/** The second satisfies a dependency of the first that would otherwise bring all of systemd. */
const PACKAGES = ['bitcoin-knots', 'systemd-standalone-sysusers'];

export function isDebian(): boolean {
  return process.platform === 'linux' && existsSync('/etc/debian_version') && existsSync(KEYRING);
}

/** The mirror that this system already uses. */
async function debianMirror(): Promise<string> {
  const { stdout } = await run('apt-get', ['indextargets', '--no-release-info', '--format', '$(REPO_URI)']);
  const mirror = stdout.split('\n').find((uri) => uri.endsWith('/debian/'));
  if (!mirror) throw new Error('apt knows no Debian mirror');
  return mirror;
}

/** Runs apt on state of its own, so it needs no root and leaves the system's packages alone. It checks signatures. */
async function downloadPackages(work: string, signal: AbortSignal | undefined): Promise<string[]> {
  const archives = join(work, 'cache', 'archives');
  await mkdir(join(work, 'lists', 'partial'), { recursive: true });
  await mkdir(join(archives, 'partial'), { recursive: true });
  await writeFile(join(work, 'sources.list'), `deb [signed-by=${KEYRING}] ${await debianMirror()} sid main\n`);
  const options = Object.entries({
    'Dir::Etc::sourcelist': join(work, 'sources.list'),
    'Dir::Etc::sourceparts': '-',
    'Dir::State::lists': join(work, 'lists'),
    'Dir::State::status': '/dev/null',
    'Dir::Cache': join(work, 'cache'),
    'Debug::NoLocking': '1',
    'APT::Sandbox::User': userInfo().username,
  }).flatMap(([name, value]) => ['-o', `${name}=${value}`]);
  for (const command of [['update'], ['install', '--download-only', '--no-install-recommends', ...PACKAGES]]) {
    await run('apt-get', ['-qq', ...options, ...command], { signal });
  }
  return (await readdir(archives)).filter((name) => name.endsWith('.deb')).map((name) => join(archives, name));
}

/** The package needs a newer C library than a stable system has, so it starts through the loader that came with it. */
async function launcherScript(root: string): Promise<string> {
  const triplet = (await readdir(join(root, 'usr/lib'))).find((name) => name.includes('-linux-gnu'));
  const loader = triplet && (await readdir(join(root, 'usr/lib', triplet))).find((name) => name.startsWith('ld-linux'));
  if (!loader) throw new Error('the Debian packages hold no program loader');
  return [
    '#!/bin/sh',
    'root=$(dirname "$0")/../root',
    `libraries=$root/usr/lib/${triplet}`,
    `exec "$libraries/${loader}" --library-path "$libraries" "$root/usr/bin/bitcoind" "$@"`,
    '',
  ].join('\n');
}

/** Bitcoin Knots from Debian unstable, for a machine that reaches its package mirror and little else. */
export async function installDebianPackage(folder: string, { signal, progress }: Task): Promise<void> {
  const work = join(folder, 'work');
  const root = join(folder, 'root');
  progress?.({ message: 'Downloading Bitcoin Knots from Debian' });
  const packages = await downloadPackages(work, signal);
  for (const [index, file] of packages.entries()) {
    progress?.({ message: 'Unpacking Bitcoin Knots', fraction: index / packages.length });
    await run('dpkg-deb', ['--extract', file, root], { signal });
  }
  await rm(work, { recursive: true });
  await mkdir(join(folder, 'bin'));
  await writeFile(join(folder, 'bin', 'bitcoind'), await launcherScript(root), { mode: 0o755 });
}
