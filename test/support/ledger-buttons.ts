import { setTimeout as delay } from 'node:timers/promises';

const APPROVE = /^(Approve public key|Register account|Confirm|Sign transaction|Sign message|Continue anyway)$/;
const REJECT = /^(Reject|Cancel)/;
/** Screens that go away by themselves, or that are not part of a request. */
const PASSING =
  /^$|app is ready|Loading|Processing|Signing|signed$|rejected$|registered$|verified$|approved$|cancel+ed$/i;

/** The hands and eyes of a person in front of a Nano in Speculos. */
export function ledgerButtons(url = process.env.QUORATE_SPECULOS_URL) {
  if (!url) throw new Error('Set QUORATE_SPECULOS_URL to a Speculos that runs the Bitcoin Test app on a Nano S Plus.');

  async function screen() {
    const { events } = await (await fetch(new URL('/events?currentscreenonly=true', url))).json();
    return events.map(({ text }) => text).join('|');
  }

  async function press(button) {
    const body = JSON.stringify({ action: 'press-and-release', delay: 0.01 });
    await (await fetch(new URL(`/button/${button}`, url), { method: 'POST', body })).text();
  }

  /** Pages through whatever the device shows until `work` settles. Gives its result, and the text that was shown. */
  async function answer(work, choice) {
    let settled = false;
    const outcome = Promise.allSettled([work]).then(() => {
      settled = true;
    });
    const screens = [];
    for (let last = '', waited = 0; !settled; waited++) {
      await Promise.race([delay(25), outcome]);
      const text = await screen();
      // A screen is read twice, since it is drawn a line at a time.
      const steady = text === last;
      last = text;
      if (settled || !steady || PASSING.test(text) || (text === screens.at(-1) && waited < 20)) continue;
      screens.push(text);
      waited = 0;
      await press(choice.test(text.replaceAll('|', ' ')) ? 'both' : 'right');
    }
    const shown = screens.map((text) => text.replace(/^[^|]*\(\d+\/\d+\)\|/, '').replaceAll('|', '')).join('');
    return { result: await work, shown };
  }

  return {
    env: { QUORATE_SPECULOS_URL: url },
    approve: (work) => answer(work, APPROVE),
    reject: (work) => answer(work, REJECT),
    async untilShowing(pattern) {
      while (!pattern.test(await screen())) await delay(50);
    },
  };
}
