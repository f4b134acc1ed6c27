import { z } from 'zod';
import type { dailyMethods } from '../../../shared/api/daily';
import { QuorateError } from '../../../shared/errors';
import { readWebAddress, siteOf } from '../../remote/web-address';
import { collection, GLOBAL } from '../../store/records';
import type { App, Handlers } from '../context';

const EXPLORER = collection('explorer', z.string());

async function explorerOf(app: App): Promise<string | null> {
  return (await app.store.read((reader) => reader.get(EXPLORER, GLOBAL, ''))) ?? null;
}

export const explorerHandlers = {
  'explorer.get': async (app) => ({ url: await explorerOf(app) }),

  async 'explorer.set'(app, { url: text }) {
    const url = text ? siteOf(readWebAddress(text, 'The explorer', { plainOnLan: true })) : null;
    // Where main opens the links, they are a way out of the window, so the page alone must not choose where it leads.
    const agreed =
      !url ||
      !app.host.openLink ||
      (await app.host.confirm({
        title: 'Use this block explorer?',
        detail: `${url} learns each transaction that you look up. Links open in your own browser, which does not use Quorate's proxy.`,
        accept: 'Use it',
      }));
    if (!agreed) throw new QuorateError('cancelled', 'The explorer was not changed.');
    await app.store.write((writer) =>
      url ? writer.put(EXPLORER, GLOBAL, '', url) : writer.delete(EXPLORER, GLOBAL, ''),
    );
    return { url };
  },

  async 'explorer.open'(app, { txid }) {
    const url = await explorerOf(app);
    if (!url) throw new QuorateError('no-explorer', 'No block explorer is set. Choose one in the settings.');
    const link = `${url}/tx/${txid}`;
    await app.host.openLink?.(link);
    return { link, opened: app.host.openLink !== undefined };
  },
} satisfies Partial<Handlers<typeof dailyMethods>>;
