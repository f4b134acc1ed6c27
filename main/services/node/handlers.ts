import type { NodeSettings, NodeStatus, nodeMethods } from '../../../shared/api/node';
import { QuorateError } from '../../../shared/errors';
import { findBitcoind, obtainBitcoind } from '../../chain/bitcoind/find';
import { readProxy } from '../../remote/route';
import type { App, Handlers } from '../context';
import { chooseSource, chosenSource } from './connection';
import { hangUp } from './electrum';
import { forgetFees, freshFees } from './fees';
import { describeOwnNode, startOwnNode, stopOwnNode } from './own-node';
import { overridingVariables, storedSettings, storeSettings, withOverrides } from './settings';
import { nodeStatus } from './status';

function checkNotPractice(app: App): void {
  if (!app.practice) return;
  throw new QuorateError('in-practice', 'Practice has a private node of its own. Leave practice to set up yours.');
}

/** The window never sees the stored password, and must not be able to have it sent to a host of its choosing. */
async function withStoredPassword(app: App, settings: NodeSettings): Promise<NodeSettings> {
  checkNotPractice(app);
  if (!settings.user) return { ...settings, password: undefined };
  const stored = await storedSettings(app);
  const sameWay = (['host', 'proxy'] as const).every((field) => (stored[field] || '') === (settings[field] || ''));
  return settings.password || !sameWay ? settings : { ...settings, password: stored.password };
}

function currentStatus(app: App, signal: AbortSignal, occasion: 'poll' | 'save' = 'poll'): Promise<NodeStatus> {
  return nodeStatus(() => chosenSource(app), { signal, occasion });
}

/** Only where the chain comes from changes. Wallets, labels and payments stay, and the next sync checks them afresh. */
async function switchTo(app: App, settings: NodeSettings): Promise<void> {
  const before = await storedSettings(app);
  await storeSettings(app, settings);
  hangUp(app);
  forgetFees(app);
  // A running node would go on without a proxy that has just been set.
  if (before.ownNode && (!settings.ownNode || before.proxy !== settings.proxy)) await stopOwnNode(app);
  app.emit({ type: 'changed', topic: 'node' });
}

async function checkRoom(app: App): Promise<void> {
  const { begun, diskGb, freeGb, folder } = await describeOwnNode(app);
  if (begun || freeGb >= diskGb) return;
  const message = `A node needs about ${diskGb} GB in ${folder}, and that disk has ${freeGb} GB free. Make room, or use an Electrum server.`;
  throw new QuorateError('not-enough-disk', message, { details: { diskGb, freeGb } });
}

export const nodeHandlers: Handlers<typeof nodeMethods> = {
  'node.status': (app, _, { signal }) => currentStatus(app, signal),

  async 'node.settings'(app) {
    const { password, ...settings } = await storedSettings(app);
    return { settings, hasPassword: Boolean(password), overridden: overridingVariables(app) };
  },

  async 'node.test'(app, input, { signal }) {
    // Trying settings out never starts a node.
    const settings = { ...(await withStoredPassword(app, input.settings)), ownNode: undefined };
    return nodeStatus(async () => chooseSource(app, withOverrides(settings, app.host.env)), {
      signal,
      occasion: 'test',
    });
  },

  async 'node.save'(app, input, { signal }) {
    const settings = { ...(await withStoredPassword(app, input.settings)), ownNode: undefined };
    // A node that is off may be saved, but settings that could never work are refused.
    chooseSource(app, settings);
    await switchTo(app, settings);
    return currentStatus(app, signal, 'save');
  },

  'node.ownNode': describeOwnNode,

  async 'node.start'(app, { allowDownload, proxy: given }, call) {
    checkNotPractice(app);
    const text = (given ?? (await storedSettings(app)).proxy)?.trim();
    const proxy = text ? readProxy(text) : undefined;
    await checkRoom(app);
    const program = await (allowDownload
      ? obtainBitcoind(app.host.env, { ...call, proxy })
      : findBitcoind(app.host.env));
    if (!program) {
      throw new QuorateError(
        'bitcoind-missing',
        'Bitcoin Core is not on this computer. Let Quorate download it, or install it.',
      );
    }
    await switchTo(app, { ownNode: true, proxy });
    await startOwnNode(app, program, proxy);
    return currentStatus(app, call.signal);
  },

  async 'node.stop'(app, _, { progress }) {
    checkNotPractice(app);
    progress({ message: 'Waiting for the node to write its files' });
    await stopOwnNode(app);
    app.emit({ type: 'changed', topic: 'node' });
    return {};
  },

  'node.fees': (app, _, { signal }) => freshFees(app, { signal }),
};
