import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdir, open, rename, rm } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { QuorateError } from '../../../shared/errors';
import type { Task } from '../task';

const run = promisify(execFile);

/** `proxy` is the user's SOCKS5 proxy. */
export type DownloadTask = Task & { proxy?: string };

export interface Release {
  url: string;
  sha256: string;
  /** The program's path inside the archive. */
  member: string;
}

const VERSION = '31.1';

/** As attested by the builders in bitcoin-core/guix.sigs. */
const ARCHIVES: Record<string, [suffix: string, sha256: string]> = {
  'linux-x64': ['x86_64-linux-gnu.tar.gz', 'b80d9c3e04da78fb6f0569685673418cf686fadba9042d926d13fb87ff503f9e'],
  'linux-arm64': ['aarch64-linux-gnu.tar.gz', 'dcf1873f2208ba4f962f3398d47e154c39c0084be8f4553e05c940d0ace3d004'],
  'darwin-arm64': ['arm64-apple-darwin.tar.gz', '16a097c09fbd7eb78b240ce1dae123663ea2e5e377cfd6a951e71e227e23cf2f'],
  'darwin-x64': ['x86_64-apple-darwin.tar.gz', 'bc506958d0f387c1ea770bdc7c7192a505fa645ff62cabcc7761fa7eb89e867e'],
  'win32-x64': ['win64.zip', 'c99ef173471c58e6766d9eebd12e6c35349082eeed3939bc99eed58ef57db587'],
};

/** Several times any release, so that a wrong server cannot fill the disk. */
const MAX_ARCHIVE_BYTES = 400 * 1024 * 1024;
const SILENCE_MS = 30_000;

function failed(reason: string): QuorateError {
  return new QuorateError('download-failed', reason);
}

export function officialRelease(platform: string = process.platform, arch: string = process.arch): Release | null {
  const archive = ARCHIVES[`${platform}-${arch}`];
  if (!archive) return null;
  return {
    url: `https://bitcoincore.org/bin/bitcoin-core-${VERSION}/bitcoin-${VERSION}-${archive[0]}`,
    sha256: archive[1],
    member: `bitcoin-${VERSION}/bin/bitcoind${platform === 'win32' ? '.exe' : ''}`,
  };
}

/** Saves the URL's content, and gives its SHA-256. */
async function download(url: string, path: string, { signal, progress, proxy }: DownloadTask): Promise<string> {
  const { streamRequest } = await import('../../remote/http');
  const file = await open(path, 'w');
  const stop = new AbortController();
  const cancel = (): void => stop.abort();
  const silence = setTimeout(cancel, SILENCE_MS);
  signal?.addEventListener('abort', cancel);
  async function save(reply: IncomingMessage): Promise<string> {
    if (reply.statusCode !== 200) throw failed(`the download server answered ${reply.statusCode}`);
    const totalBytes = Number(reply.headers['content-length']);
    const hash = createHash('sha256');
    let [bytes, shownPercent] = [0, 0];
    for await (const part of reply as AsyncIterable<Buffer>) {
      silence.refresh();
      bytes += part.length;
      if (bytes > MAX_ARCHIVE_BYTES) throw failed('the download is far larger than a release');
      hash.update(part);
      await file.appendFile(part);
      const percent = totalBytes > 0 ? Math.min(100, Math.floor((100 * bytes) / totalBytes)) : 0;
      if (percent > shownPercent) progress?.({ message: 'Downloading Bitcoin Core', fraction: percent / 100 });
      shownPercent = percent;
    }
    return hash.digest('hex');
  }
  try {
    progress?.({ message: 'Downloading Bitcoin Core' });
    return await streamRequest(new URL(url), { proxy, signal: stop.signal, timeoutMs: Number.POSITIVE_INFINITY }, save);
  } catch (error) {
    throw stop.signal.aborted && !signal?.aborted ? failed('the download stalled') : error;
  } finally {
    clearTimeout(silence);
    signal?.removeEventListener('abort', cancel);
    await file.close();
  }
}

export async function installRelease(release: Release, folder: string, task: DownloadTask): Promise<void> {
  const work = join(folder, 'work');
  await mkdir(work);
  // Nothing in the archive is unpacked, let alone run, before its hash is the pinned one.
  if ((await download(release.url, join(work, 'archive'), task)) !== release.sha256) {
    throw new QuorateError(
      'download-mismatch',
      'The download is not the Bitcoin Core release that Quorate expects, so it was deleted. ' +
        'Try again on another network, or install Bitcoin Core yourself.',
    );
  }
  // Windows's own tar reads zip files; the one that Git for Windows puts on the PATH does not.
  const tar = process.platform === 'win32' ? join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'tar') : 'tar';
  await run(tar, ['-xf', 'archive', release.member], { cwd: work, signal: task.signal });
  await rename(join(work, release.member, '..'), join(folder, 'bin'));
  await rm(work, { recursive: true });
}
