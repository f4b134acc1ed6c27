/** A person's use of a large wallet in a real window. Selectors are CSS: finding by role would itself stall the page. */
import { PASSWORD } from '../support/app';
import { toSats } from '../support/bitcoind';
import { openWindow } from '../support/window';
import { newProbe, PROBE } from './product';
import { WALLET } from './stage';

const BALANCE = 'section[aria-label="Balance"] .amount[data-size="large"]';
const REST_MS = 700;

/** Gives what `work` gave, and the notes of the probe in main. */
export async function withWindow(shell, { env, home = undefined }, work) {
  const probe = newProbe();
  const window = await openWindow(shell, { env: { ...env, ...probe.env }, home });
  let value;
  try {
    // Playwright keeps NODE_OPTIONS from Electron.
    await window.electron?.evaluate((_, path) => void process.mainModule.require(path), PROBE);
    window.page.setDefaultTimeout(45_000);
    value = await work(window.page);
  } finally {
    await window.close();
  }
  return { value, notes: probe.read() };
}

/** Resolves in the page, after the frame that first shows a balance. */
function balanceShown(selector) {
  return new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error('No balance was shown')), 45_000);
    const look = () => {
      const btc = Number.parseFloat(document.querySelector(selector)?.textContent);
      if (Number.isNaN(btc)) requestAnimationFrame(look);
      else setTimeout(() => resolve({ btc, at: Date.now() }));
    };
    look();
  });
}

export async function unlock(page) {
  await page.locator('input[type=password]').fill(PASSWORD);
  const [{ btc, at }] = await Promise.all([page.evaluate(balanceShown, BALANCE), page.keyboard.press('Enter')]);
  return { sats: toSats(btc), at };
}

function watchStalls() {
  window.ticks = [];
  let last = performance.now();
  setInterval(() => {
    const now = performance.now();
    window.ticks.push({ at: Date.now(), gapMs: now - last });
    last = now;
  }, 4);
}

/** From no store to a reviewed payment, and then a second unlock. Gives the renderer's ticks, and when each step began. */
export async function tour(page, { descriptor, sats }, payee: string) {
  const press = (text) => page.locator(`button:has-text("${text}")`).last().click();
  const type = (label, text) => page.getByLabel(label, { exact: true }).last().fill(text);
  const go = (tab) => page.locator(`nav button:has-text("${tab}")`).first().click();
  const seesBalance = () => page.locator(BALANCE, { hasText: (sats / 1e8).toFixed(8) }).waitFor();
  async function scroll(list) {
    await page.locator(`[aria-label="${list}"] .amount`).first().hover({ force: true });
    for (let turn = 0; turn < 10; turn++) {
      await page.mouse.wheel(0, 20_000);
      await page.waitForTimeout(100);
    }
  }

  const actions = {
    async 'new store'() {
      await press('Get started');
      await type('Password', PASSWORD);
      await type('Type it again', PASSWORD);
      await press('Continue');
    },
    async import() {
      await press('Import a wallet');
      await type('Or paste the descriptor', descriptor);
      await press('Continue');
      await type('Wallet name', WALLET);
      await press('Import the wallet');
    },
    'first sync': () => go('Overview').then(seesBalance),
    history: () => scroll('History'),
    'history search': () => type('Search the history', 'bcrt1qq'),
    coins: () => go('Coins').then(() => scroll('Coins')),
    receive: () => go('Receive'),
    async payment() {
      await go('Send');
      await type('Pay to', payee);
      await type('Amount', '5');
      // The node has estimates once it has seen other rows' payments.
      const custom = page.locator('.fee-offers :text-is("Custom")');
      await page.waitForTimeout(REST_MS);
      if (await custom.isVisible()) await custom.click();
      await type('Fee rate', '3');
      await page.locator('.quote').waitFor();
    },
    async review() {
      await press('Review payment');
      await page.locator('h2:has-text("2 signatures needed")').waitFor();
    },
    async unlock() {
      await go('Overview');
      await page.locator('nav button[aria-label="Lock"]').click();
      await unlock(page);
      await seesBalance();
    },
  };
  await page.locator('button:has-text("Get started")').waitFor();
  await page.evaluate(watchStalls);
  const steps = [];
  for (const [name, action] of Object.entries(actions)) {
    steps.push({ name, at: Date.now() });
    await action();
    await page.waitForTimeout(REST_MS);
  }
  return { steps, ticks: await page.evaluate(() => window.ticks) };
}
