import type { Review } from '../../../shared/api/payments';
import { must } from '../../../shared/errors';
import { addressToScript } from '../../bitcoin/address';
import { ownOutputFields } from '../../bitcoin/psbt/build';
import { INPUT, SIGNATURE_TYPES, withoutFields } from '../../bitcoin/psbt/psbt';
import { serializePsbt } from '../../bitcoin/psbt/serialize';
import type { App } from '../context';
import { openPayment } from '../payments/open';
import { importPayment } from '../payments/store';
import { openWallet } from '../wallets/record';
import { strangersAddress } from './faucet';

/**
 * Does what a thief's software would: the change goes to their script, while its fields still name our keys. The copy
 * comes in by the ordinary import, so it is the real review that catches it.
 */
export async function tamperedCopy(app: App, id: string): Promise<Review> {
  const script = addressToScript(await strangersAddress(app), app.network);
  const { judgement, review } = await app.store.read((reader) => openPayment(app, reader, id));
  const { wallet } = await openWallet(app, review.walletId);
  const { psbt } = judgement;
  const [outputs, fields] = [[...psbt.tx.outputs], [...psbt.outputs]];

  const change = review.outputs.findIndex(({ role }) => role === 'change');
  if (change >= 0) {
    outputs[change] = { sats: must(outputs[change]).sats, script };
  } else {
    // With no change to divert, the thief invents some.
    const largest = outputs.reduce((most, output) => (output.sats > most.sats ? output : most));
    const sats = Math.floor(largest.sats / 2);
    outputs[outputs.indexOf(largest)] = { ...largest, sats: largest.sats - sats };
    outputs.push({ sats, script });
    fields.push(ownOutputFields(wallet, { branch: 'change', index: 0 }));
  }
  const inputs = psbt.inputs.map((input) =>
    withoutFields(input, ...SIGNATURE_TYPES, INPUT.finalScriptSig, INPUT.finalWitness),
  );
  return importPayment(
    app,
    review.walletId,
    serializePsbt({ ...psbt, tx: { ...psbt.tx, outputs }, inputs, outputs: fields }),
  );
}
