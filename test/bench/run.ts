import { cpus, loadavg } from 'node:os';
import { isMissed, table } from './report';
import { combine } from './rows/combine';
import { derive } from './rows/derive';
import { electrum } from './rows/electrum';
import { frames } from './rows/frames';
import { fees, payment } from './rows/payment';
import { scaling } from './rows/scaling';
import { scattered, sync } from './rows/sync';
import { payments, transactions, wallets } from './rows/tenfold';
import { unlock } from './rows/unlock';
import { version } from './rows/version';
import { windows } from './rows/window';
import { openStage } from './stage';

const USUAL = { version, unlock, derive, combine, sync, electrum, payment, fees, frames, scaling, window: windows };
/** These take minutes to set up, and lengthen the chain that the others scan. */
const GROUPS = { ...USUAL, scattered, wallets, payments, transactions };

/** Gives the exit status: 1 if a target is missed. Answers that disagree throw. */
export async function run(names: string[]): Promise<number> {
  if (names.some((name) => !Object.hasOwn(GROUPS, name))) {
    console.error(`Name any of: ${Object.keys(GROUPS).join(', ')}. With no name, all but the last four are run.`);
    return 2;
  }
  const load = loadavg()[0].toFixed(2);
  const stage = await openStage();
  const rows = [];
  try {
    for (const name of names.length > 0 ? names : Object.keys(USUAL)) {
      console.error(`Measuring: ${name}`);
      rows.push(...(await GROUPS[name](stage)));
    }
    const { subversion } = await stage.node.rpc('getnetworkinfo');
    console.log(`${cpus().length} cores of ${cpus()[0].model}, load ${load} at the start`);
    console.log(`Node ${process.versions.node}, bitcoind ${subversion}`);
  } finally {
    // A group that fails does not cost the figures before it.
    console.log(`\n${table(rows)}\n`);
    await stage.node.close();
  }
  return rows.some(isMissed) ? 1 : 0;
}
