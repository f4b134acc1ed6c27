import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { root } from './folders';

/** An exchange recorded from the real Bitcoin app 2.4.6 in Speculos, with its inputs and result. */
export const transcript = (name) => JSON.parse(readFileSync(join(root, `test/fixtures/ledger/${name}.json`), 'utf8'));

/** The wallet of a transcript, as a descriptor file. */
export function descriptorOf(name) {
  const { template, keys } = transcript(name).inputs.policy;
  return Buffer.from(template.replace(/@(\d+)/g, (_, at) => keys[at]).replaceAll('/**', '/<0;1>/*'));
}

const lengthAndText = (text) => Buffer.from([text.length, ...Buffer.from(text)]).toString('hex');
export const appAnswer = (name, version) => `01${lengthAndText(name)}${lengthAndText(version)}01009000`;

const ALWAYS = ['app-and-version', 'fingerprint', 'xpub-48h-1h-0h-2h-silent'];
const CONTINUE = 'f8';

/**
 * Stands where Speculos would, and answers from transcripts. Any command that differs by a byte from the recording,
 * or comes while another is unanswered, is noted in `faults`.
 */
export async function startReplay() {
  let loaded = [];
  let rest = [];
  let answering = false;

  function recordedAnswer(command) {
    if (!command.startsWith(CONTINUE)) {
      if (rest.length > 0) device.faults.push(`${command} came in the middle of an exchange`);
      rest = [...(loaded.findLast((exchanges) => exchanges[0].command === command) ?? [])];
    }
    const next = rest.shift();
    if (next?.command === command) return next.response;
    device.faults.push(`${command} is not in the recording`);
    return 'b007';
  }

  const server = createServer(async (request, response) => {
    if (!device.plugged) return request.socket.destroy();
    if (request.method === 'GET') return response.end('{"events":[]}');
    const { data: command } = await json(request);
    if (answering) device.faults.push(`${command} came before the last answer`);
    answering = true;
    device.commands.push(command);
    const data = (await device.intercept(command, rest.length)) ?? recordedAnswer(command);
    answering = false;
    if (device.plugged) return response.end(JSON.stringify({ data }));
    rest = [];
    request.socket.destroy();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;

  const device = {
    url,
    env: { QUORATE_SPECULOS_URL: url },
    plugged: true,
    commands: [],
    faults: [],
    /** May wait, or give another answer. `left` counts the recorded exchanges still to come, this one included. */
    intercept: (_command, _left) => undefined,
    /** Starts afresh: plugged in, unlocked, in the app, and knowing these transcripts. */
    play(...names) {
      loaded = [...ALWAYS, ...names].map((name) => transcript(name).exchanges);
      rest = [];
      Object.assign(device, { plugged: true, commands: [], intercept: () => undefined });
    },
    /** Holds back one answer, as a device does while it asks its user. */
    holdAt(isPrompt) {
      let release = null;
      const asking = new Promise((reached) => {
        device.intercept = (command, left) => {
          if (release || !isPrompt(command, left)) return undefined;
          reached();
          return new Promise((resolve) => {
            release = resolve;
          });
        };
      });
      return { asking, answer: () => release() };
    },
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
  device.play();
  return device;
}
