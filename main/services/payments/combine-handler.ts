import type { paymentMethods } from '../../../shared/api/payments';
import type { Handlers } from '../context';
import { startHelpers } from '../helpers';

/** Some 150 inputs, from which a thread saves more than it costs. */
const BYTES_WORTH_A_THREAD = 350_000;

/** The helper starts first, so that it gets ready while the rest of the code loads. */
export const combineHandler: Handlers<typeof paymentMethods>['payment.combine'] = async (app, files) => {
  const bytes = files.signed.reduce((sum, { length }) => sum + length, files.original.length);
  const helpers = bytes >= BYTES_WORTH_A_THREAD ? startHelpers(1) : null;
  try {
    const { combine } = await import('./combine');
    return await combine(files, app.namedNetwork, helpers?.help);
  } finally {
    helpers?.dismiss();
  }
};
