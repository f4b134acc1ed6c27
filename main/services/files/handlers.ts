import type { fileMethods } from '../../../shared/api/files';
import type { Handlers } from '../context';
import { inspect } from './inspect';

/** All but `inspect` load on first use, so that the command line looks at a file without loading the store's code. */
export const fileHandlers: Handlers<typeof fileMethods> = {
  'file.inspect': (app, { content, count, key }, call) =>
    inspect(content, { count, key, network: app.namedNetwork }, call),
  'file.route': async (app, { content }) => (await import('./route')).route(app, content),
  'file.exportWallet': async (app, { wallet, format }) => (await import('./export')).exportWallet(app, wallet, format),
  'file.exportOptions': async (app, { wallet }) => (await import('./export')).exportOptions(app, wallet),
  'file.enrolment': async (app, { wallet, device }) => (await import('./export')).enrolment(app, wallet, device),
  'file.readRecipients': async (app, { content, unit, ...choices }) =>
    (await import('./tables')).recipientsIn(content, app.network, unit, choices),
  'file.viewTable': async (_app, { content, ...choices }) =>
    (await import('../../formats/csv/recipients')).viewTable(content, choices),
  'file.historyCsv': async (app, { wallet, ...filter }) => (await import('./tables')).historyCsv(app, wallet, filter),
  'file.lockCalendar': async (app, { wallet }) => (await import('./calendar')).lockCalendar(app, wallet),
  'file.recoveryKit': async (app, { wallet }) => (await import('./kit')).recoveryKit(app, wallet),
};
