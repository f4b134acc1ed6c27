import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, tempFolder } from './folders';

/** A signer command that gives these replies, each keyed by words of its request. `calls` tells how it was run. */
export function scripted(replies) {
  const script = join(tempFolder(), 'my replies.json');
  writeFileSync(script, JSON.stringify(replies));
  const log = () => (existsSync(`${script}.log`) ? readFileSync(`${script}.log`, 'utf8') : '');
  return {
    command: `"${process.execPath}" "${join(root, 'test/fixtures/signers/scripted-signer.cjs')}" "${script}"`,
    calls: () =>
      log()
        .split('\n')
        .filter(Boolean)
        .map((line) => JSON.parse(line)),
  };
}
