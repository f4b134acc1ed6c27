// `npm run audit:shipped`: npm's advisories for the packages that ship. `npm audit --omit=dev` misses the bundled ones.
import { spawnSync } from 'node:child_process';
import { root } from './programs.mjs';
import { shippedPackages } from './shipped.mjs';

const shipped = new Set(shippedPackages().map(({ folder }) => folder));
const { stdout } = spawnSync('npm', ['audit', '--json', '--include=dev'], {
  cwd: root,
  encoding: 'utf8',
  maxBuffer: 2 ** 28,
  shell: process.platform === 'win32',
});
const { vulnerabilities, message } = JSON.parse(stdout || '{}');
if (!vulnerabilities) {
  console.error(`Nothing was audited, since the registry gave no advisories: ${message ?? 'npm gave no reason'}`);
  process.exit(2);
}
// A cause that is only a name is another package, which has an entry of its own.
const advisories = Object.values(vulnerabilities)
  .filter(({ nodes }) => nodes.some((folder) => shipped.has(folder)))
  .flatMap(({ via }) => via.filter((cause) => typeof cause !== 'string'));
for (const { name, severity, title, url } of advisories) console.log(`${name} (${severity}): ${title} ${url}`);
console.log(`Advisories for the ${shipped.size} packages that ship: ${advisories.length}`);
process.exitCode = advisories.length > 0 ? 1 : 0;
