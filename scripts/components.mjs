// `npm run --silent components`: prints what the desktop app is made of, as a CycloneDX document. Build first.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './programs.mjs';
import { shippedPackages } from './shipped.mjs';

function componentOf({ name, version, license, integrity }) {
  const sha512 = /sha512-(\S+)/.exec(integrity ?? '')?.[1];
  return {
    type: name === 'electron' ? 'framework' : 'library',
    name,
    version,
    purl: `pkg:npm/${name.replace('@', '%40')}@${version}`,
    ...(typeof license === 'string' && { licenses: [{ expression: license }] }),
    ...(sha512 && { hashes: [{ alg: 'SHA-512', content: Buffer.from(sha512, 'base64').toString('hex') }] }),
  };
}

const { name, version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const byPurl = new Map(
  shippedPackages()
    .map(componentOf)
    .map((component) => [component.purl, component]),
);
const metadata = { component: { type: 'application', name, version } };
const document = { bomFormat: 'CycloneDX', specVersion: '1.5', version: 1, metadata, components: [...byPurl.values()] };
console.log(JSON.stringify(document, null, 2));
