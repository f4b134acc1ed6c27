import { checkScreen } from '../../support/axe';
import { openWindow } from '../../support/window';

export const PASSWORD = 'correct horse battery';
const MOST_TABS = 80;

function byMouse() {
  return { press: (target) => target.click(), type: (target, text) => target.fill(text) };
}

/** Reaches everything with Tab, as someone with no mouse must. */
function byKeyboard(page) {
  async function tabTo(target) {
    const element = await target.and(page.locator(':enabled:not([aria-disabled=true])')).elementHandle();
    for (let tabs = 0; tabs < MOST_TABS; tabs++) {
      if (await element.evaluate((node) => node === document.activeElement)) return element;
      await page.keyboard.press('Tab');
    }
    throw new Error(`Tab never reaches ${target}`);
  }
  return {
    async press(target) {
      // A screen that has just changed moves the focus once, which can fall between the last Tab and the key.
      for (let tries = 0; tries < 2; tries++) {
        const element = await tabTo(target);
        const seen = await element.evaluateHandle((node) => {
          const clicks = [];
          node.addEventListener('click', () => clicks.push(true), { once: true });
          return clicks;
        });
        await page.keyboard.press('Space');
        if (await seen.evaluate((clicks) => clicks.length > 0)) return;
      }
      throw new Error(`Space does not press ${target}`);
    },
    async type(target, text) {
      await tabTo(target);
      await page.keyboard.insertText(text);
    },
  };
}

/** Someone at a real window, who knows controls only by the words on the screen. */
export async function sitDown(shell, { keyboard = false, inspect = true, ...options } = {}) {
  const window = await openWindow(shell, options);
  const { page } = window;
  page.setDefaultTimeout(45_000);
  if (shell === 'browser') await page.setViewportSize({ width: 900, height: 620 });
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  const hands = keyboard ? byKeyboard(page) : byMouse();
  const named = (name) => ({ name, exact: typeof name === 'string' });
  const button = (name) => page.getByRole('button', named(name)).last();
  const field = (label) => page.getByLabel(label, { exact: true }).last();

  return {
    ...window,
    faults,
    async close() {
      if (process.env.QUORATE_SHOTS)
        await page.screenshot({ path: `${process.env.QUORATE_SHOTS}/last-${Date.now()}.png` });
      await window.close();
    },
    button,
    field,
    press: (name) => hands.press(button(name)),
    type: (label, text) => hands.type(field(label), text),
    tick: (name) => hands.press(page.getByRole('checkbox', named(name))),
    pick: (name) => page.getByRole('radio', named(name)).check(),
    go: (name) => hands.press(page.getByRole('navigation').getByRole('button', named(name))),
    sees: (text) => page.getByText(text).filter({ visible: true }).first().waitFor(),
    isAlerted: (text) => page.getByRole('alert').filter({ hasText: text }).waitFor(),
    reaches: (name) => page.getByRole('heading', named(name)).first().waitFor(),
    save: (name) => window.download(() => hands.press(button(name))),
    async open(name, buffer, fileName = 'file') {
      const [chooser] = await Promise.all([page.waitForEvent('filechooser'), hands.press(button(name))]);
      await chooser.setFiles({ name: fileName, mimeType: 'application/octet-stream', buffer: Buffer.from(buffer) });
    },
    /** Onto the window as a whole. */
    async drop(text) {
      const dataTransfer = await page.evaluateHandle((content) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([content], 'dropped'));
        return transfer;
      }, text);
      await page.dispatchEvent('main', 'drop', { dataTransfer });
    },
    look: (name) => (inspect ? checkScreen(page, name) : Promise.resolve()),
  };
}
