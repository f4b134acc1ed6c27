import { equal } from 'node:assert/strict';
import { noElectron } from '../../support/window';
import { median } from '../measure';
import { MB } from '../product';
import { LARGE } from '../stage';
import { tour, unlock, withWindow } from '../tour';

const ROUNDS = 3;
const UNLOCKS = 7;

async function unlockMs(shell, node, funded) {
  const { value: shown, notes } = await withWindow(shell, { env: node.env, home: funded.newHome() }, unlock);
  equal(shown.sats, funded.sats);
  return shown.at - notes.kdfEnds[0];
}

/** From the end of the key derivation to the frame that shows the balance, beside an empty wallet's. */
export async function unlockToBalance(shell, { node, wallet }, funded) {
  const empty = await wallet(0);
  const unlocks = [];
  for (let round = 0; round < UNLOCKS; round++) {
    unlocks.push([await unlockMs(shell, node, funded), await unlockMs(shell, node, empty)]);
  }
  const [ours, reference] = [0, 1].map((side) => median(unlocks.map((pair) => pair[side])));
  return { unit: 'ms', ours, reference, target: 1.2 };
}

/** The longest gap, and the step of the tour in which it ended. */
function longest(ticks, steps) {
  const worst = ticks.filter(({ at }) => at > steps[0].at).reduce((a, b) => (b.gapMs > a.gapMs ? b : a));
  return { ms: worst.gapMs, step: steps.findLast(({ at }) => at < worst.at).name };
}

async function rowsOf(shell, stage) {
  const { node } = stage;
  const large = await stage.wallet(LARGE);
  const unlocking = await unlockToBalance(shell, stage, large);
  const payee = await node.newAddress();
  const tours = [];
  for (let round = 0; round < ROUNDS; round++) {
    const { value, notes } = await withWindow(shell, { env: node.env }, (page) => tour(page, large, payee));
    const [main, renderer] = [longest(notes.ticks, value.steps), longest(value.ticks, value.steps)];
    tours.push({ main, renderer, peakBytes: notes.peakBytes });
  }
  const name = shell === 'electron' ? 'Electron' : 'Browser';
  const peak = Math.max(...tours.map(({ peakBytes }) => peakBytes)) / MB;
  return [
    { work: `${name}: unlock to balance; an empty wallet's`, ...unlocking },
    { work: `${name}: peak memory of main`, unit: 'MB', ours: peak, target: 300 },
    ...['main', 'renderer'].flatMap((side) => {
      // A gap also counts the time that the system gave to other processes, so one tour alone says little.
      const stalls = tours.map((each) => each[side]).sort((a, b) => a.ms - b.ms);
      const [middle, worst] = [stalls[ROUNDS >> 1], stalls.at(-1)];
      return [
        { work: `${name}: longest stall in ${side} (${middle.step})`, unit: 'ms', ours: middle.ms, target: 100 },
        { work: `The same in the worst tour (${worst.step})`, unit: 'ms', ours: worst.ms, target: 100 },
      ];
    }),
  ];
}

export async function windows(stage) {
  if (noElectron) console.error('There is no Electron binary or display, so only the browser shell is measured.');
  return [...(await rowsOf('browser', stage)), ...(noElectron ? [] : await rowsOf('electron', stage))];
}
