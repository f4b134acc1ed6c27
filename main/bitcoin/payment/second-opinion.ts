import { RawTx } from '@scure/btc-signer';
import { QuorateError } from '../../../shared/errors';
import { toHex } from '../hash';
import type { Judgement } from '../review/review';
import { equalBytes } from '../transaction/bytes';
import { Sighasher } from '../transaction/sighash';
import { verifyInput } from '../transaction/verify';

type Reviewed = Pick<Judgement, 'inputs' | 'outputs' | 'feeSats' | 'psbt'>;

function disagree(what: string, cause?: unknown): never {
  throw new QuorateError(
    'second-opinion',
    `Read afresh, the signed transaction is not what was reviewed: ${what}. Nothing was sent. Please report this fault in Quorate.`,
    { cause },
  );
}

function decode(bytes: Uint8Array): ReturnType<typeof RawTx.decode> {
  try {
    return RawTx.decode(bytes);
  } catch (error) {
    return disagree('it cannot be decoded', error);
  }
}

/**
 * The last gate. The very bytes that are to leave are decoded by a library that had no part in making them, and their
 * witnesses are run by the interpreter, which had no part in choosing them.
 */
export function checkFinished(bytes: Uint8Array, reviewed: Reviewed): void {
  const { version, lockTime, inputs, outputs, witnesses } = decode(bytes);
  const { tx } = reviewed.psbt;
  if (version >>> 0 !== tx.version >>> 0 || lockTime !== tx.locktime) disagree('its version or locktime differs');
  const outpoints = inputs.map(({ txid, index }) => `${toHex(txid)}:${index}`);
  if (outpoints.join() !== reviewed.inputs.map(({ outpoint }) => outpoint).join()) disagree('it spends other coins');
  if (inputs.some(({ sequence }, at) => sequence !== tx.inputs[at]?.sequence)) disagree('its sequences differ');
  if (outputs.length !== reviewed.outputs.length) disagree('it has another number of outputs');
  for (const [at, { script, sats }] of reviewed.outputs.entries()) {
    const output = outputs[at];
    if (output?.amount !== BigInt(sats) || !equalBytes(output.script, script)) disagree(`output ${at + 1} differs`);
  }
  const spent = reviewed.inputs.map((input) => input.spent);
  const inSats = spent.reduce((sum, coin) => sum + BigInt(coin?.sats ?? 0), 0n);
  const outSats = outputs.reduce((sum, { amount }) => sum + amount, 0n);
  if (reviewed.feeSats !== null && inSats - outSats !== BigInt(reviewed.feeSats)) disagree('its fee differs');

  const sighasher = new Sighasher(tx, spent);
  for (const [at, { finalScriptSig: scriptSig }] of inputs.entries()) {
    const { state, reason } = verifyInput(sighasher, at, { scriptSig, witness: witnesses?.[at] ?? [] });
    if (state === 'invalid') disagree(`input ${at + 1} is not validly signed (${reason})`);
  }
}
