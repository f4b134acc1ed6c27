import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build, Platform } from 'electron-builder';
import { electronPath } from '../../scripts/programs.mjs';
import { root, tempFolder } from '../support/folders';

/** Packages the Electron at hand, so that nothing is downloaded. Gives the unpacked program's path. */
export async function packageForLinux(): Promise<string> {
  const [output, electronDist] = [tempFolder(), tempFolder()];
  cpSync(dirname(electronPath()), electronDist, {
    recursive: true,
    filter: (path) => !path.endsWith(join('resources', 'app')),
  });
  const electronVersion = execFileSync(electronPath(), ['-p', 'process.versions.electron'], {
    env: { ELECTRON_RUN_AS_NODE: '1' },
    encoding: 'utf8',
  }).trim();
  const config = {
    ...JSON.parse(readFileSync(join(root, 'electron-builder.json'), 'utf8')),
    electronDist,
    electronVersion,
    directories: { buildResources: 'resources', output },
  };
  // Electron has this fuse from version 29.
  if (Number.parseInt(electronVersion, 10) < 29) delete config.electronFuses.grantFileProtocolExtraPrivileges;
  const configPath = join(tempFolder(), 'config.json');
  writeFileSync(configPath, JSON.stringify(config));
  await build({ projectDir: root, targets: Platform.LINUX.createTarget('dir'), config: configPath });
  return join(output, process.arch === 'x64' ? 'linux-unpacked' : `linux-${process.arch}-unpacked`, 'quorate-desktop');
}
