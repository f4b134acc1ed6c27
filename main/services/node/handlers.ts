import type { NodeSettings, nodeMethods } from '../../../shared/api/node';
import { QuorateError } from '../../../shared/errors';
import { endpointOf } from '../../chain/core/endpoint';
import type { App, Handlers } from '../context';
import { nodeEndpoint } from './connection';
import { forgetFees, freshFees } from './fees';
import { overridingVariables, storedSettings, storeSettings, withOverrides } from './settings';
import { nodeStatus } from './status';

/** The window never sees the stored password, and must not be able to have it sent to a host of its choosing. */
async function withStoredPassword(app: App, settings: NodeSettings): Promise<NodeSettings> {
  if (app.practice) {
    throw new QuorateError('in-practice', 'Practice has a private node of its own. Leave practice to set up yours.');
  }
  if (!settings.user) return { ...settings, password: undefined };
  const stored = await storedSettings(app);
  const sameWay = (['host', 'proxy'] as const).every((field) => (stored[field] || '') === (settings[field] || ''));
  return settings.password || !sameWay ? settings : { ...settings, password: stored.password };
}

export const nodeHandlers: Handlers<typeof nodeMethods> = {
  'node.status': (app, _, { signal }) => nodeStatus(() => nodeEndpoint(app), signal),

  async 'node.settings'(app) {
    const { password, ...settings } = await storedSettings(app);
    return { settings, hasPassword: Boolean(password), overridden: overridingVariables(app) };
  },

  async 'node.test'(app, input, { signal }) {
    const settings = withOverrides(await withStoredPassword(app, input.settings), app.host.env);
    return nodeStatus(async () => endpointOf(settings, app.network, app.host.env), signal);
  },

  async 'node.save'(app, input, { signal }) {
    const settings = await withStoredPassword(app, input.settings);
    // A node that is off may be saved, but settings that could never work are refused.
    endpointOf(settings, app.network, app.host.env);
    await storeSettings(app, settings);
    forgetFees(app);
    app.emit({ type: 'changed', topic: 'node' });
    return nodeStatus(() => nodeEndpoint(app), signal);
  },

  'node.fees': (app, _, { signal }) => freshFees(app, { signal }),
};
