import type { Finding } from '../../../shared/findings';
import { isChallengeParent } from '../proof/message';
import { fieldValue, GLOBAL, INPUT, type Psbt } from '../psbt/psbt';
import { EMPTY } from '../transaction/bytes';
import { dataOf, isDataScript } from '../transaction/script';
import { NULL_TXID, outpointOf } from '../transaction/transaction';

/** Whether it spends the coin of a proof or a health check, which cannot exist whatever amount it states. */
export function spendsChallenge({ inputs }: Psbt): boolean {
  return inputs.some((fields) => isChallengeParent(fieldValue(fields, INPUT.previousTransaction) ?? EMPTY));
}

/**
 * Whether a device would show this as a message to sign (BIP-322). A payment that passed for one could get
 * signatures from people who believe that no money moves.
 */
export function looksLikeProof(psbt: Psbt): boolean {
  const { tx, global } = psbt;
  const [only] = tx.outputs;
  const paysNothing =
    tx.outputs.length === 1 && only?.sats === 0 && only.script.length === 1 && isDataScript(only.script);
  return paysNothing || spendsChallenge(psbt) || fieldValue(global, GLOBAL.signedMessage) !== undefined;
}

function impossibility({ tx }: Psbt): string | null {
  if (tx.inputs.length === 0) return 'it spends nothing';
  if (tx.outputs.length === 0) return 'it has no outputs';
  if (tx.inputs.some(({ txid }) => txid === NULL_TXID)) return 'it spends a coin that cannot exist';
  // Counted twice, a coin would make the inputs look larger than they are.
  return new Set(tx.inputs.map(outpointOf)).size < tx.inputs.length ? 'it spends one coin twice' : null;
}

/** What Bitcoin Core relayed by default before version 30, in one output. */
const USUAL_DATA_BYTES = 80;
const NEWEST_VERSION = 3;

export function dataFindings(scripts: readonly Uint8Array[]): Finding[] {
  const data = scripts.filter(isDataScript);
  if (data.length <= 1 && data.every((script) => dataOf(script).length <= USUAL_DATA_BYTES)) return [];
  const what = data.length > 1 ? 'several outputs' : `over ${USUAL_DATA_BYTES} bytes`;
  const message = `It carries ${what} of data, which many nodes do not relay. Check that yours does before signing.`;
  return [{ code: 'long-data', severity: 'warn', message }];
}

export function shapeFindings(psbt: Psbt): Finding[] {
  const { version, outputs } = psbt.tx;
  const findings = dataFindings(outputs.map(({ script }) => script));
  if (version < 1 || version > NEWEST_VERSION) {
    const message = `No node relays a transaction of version ${version}. Make the payment again here.`;
    findings.push({ code: 'non-standard', severity: 'warn', message });
  }
  if (looksLikeProof(psbt)) {
    const message =
      'This has the form of a signed message, not of a payment. Real coins signed away in this form can be lost. Do not sign it as a payment.';
    findings.push({ code: 'not-a-payment', severity: 'block', message });
  }
  const reason = impossibility(psbt);
  if (reason) {
    const message = `No node would accept this transaction: ${reason}. Make the payment again.`;
    findings.push({ code: 'invalid-transaction', severity: 'block', message });
  }
  return findings;
}
