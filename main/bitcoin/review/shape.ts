import type { Finding } from '../../../shared/findings';
import { fieldValue, GLOBAL, type Psbt } from '../psbt/psbt';
import { isDataScript } from '../transaction/script';
import { NULL_TXID, outpointOf } from '../transaction/transaction';

/**
 * Whether a device would show this as a message to sign (BIP-322). A payment that passed for one could get
 * signatures from people who believe that no money moves.
 */
export function looksLikeProof({ tx, global }: Psbt): boolean {
  const [only] = tx.outputs;
  const paysNothing =
    tx.outputs.length === 1 && only?.sats === 0 && only.script.length === 1 && isDataScript(only.script);
  return paysNothing || fieldValue(global, GLOBAL.signedMessage) !== undefined;
}

function impossibility({ tx }: Psbt): string | null {
  if (tx.inputs.length === 0) return 'it spends nothing';
  if (tx.outputs.length === 0) return 'it has no outputs';
  if (tx.inputs.some(({ txid }) => txid === NULL_TXID)) return 'it spends a coin that cannot exist';
  // Counted twice, a coin would make the inputs look larger than they are.
  return new Set(tx.inputs.map(outpointOf)).size < tx.inputs.length ? 'it spends one coin twice' : null;
}

export function shapeFindings(psbt: Psbt): Finding[] {
  const findings: Finding[] = [];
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
