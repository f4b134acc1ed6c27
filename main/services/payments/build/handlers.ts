import type { spendMethods } from '../../../../shared/api/spend';
import { writeUri } from '../../../formats/uri';
import type { Handlers } from '../../context';
import { payForParent } from './child';
import { createPayment, quotePayment } from './create';
import { consolidate, refresh, refreshEach } from './gather';
import { migrate } from './migrate';
import { addVersion, replacementFloor } from './replace';
import { readRequest } from './requests';

export const spendHandlers: Handlers<typeof spendMethods> = {
  'spend.quote': quotePayment,
  'spend.create': createPayment,
  'spend.consolidate': consolidate,
  'spend.refresh': refresh,
  'spend.refreshEach': refreshEach,
  'spend.migrate': migrate,
  'spend.bump': (app, input) => addVersion(app, 'bump', input),
  'spend.cancel': (app, input) => addVersion(app, 'cancel', input),
  'spend.retry': (app, input) => addVersion(app, 'retry', input),
  'spend.replacementFloor': replacementFloor,
  'spend.child': payForParent,

  async 'spend.readRequest'(app, { text }) {
    const { script: _script, ...request } = readRequest(text, app.network);
    return request;
  },

  async 'spend.writeRequest'(app, { address, sats, label, message }) {
    return { uri: writeUri({ address: readRequest(address, app.network).address, amountSats: sats, label, message }) };
  },
};
