import { groupDigits } from '../../../../shared/amounts';
import type { PaymentRequest } from '../../../../shared/api/spend';
import { must, QuorateError, reworded } from '../../../../shared/errors';
import { MAX_LABEL_LENGTH } from '../../../../shared/limits';
import type { Network } from '../../../../shared/networks';
import { addressToScript, scriptToAddress } from '../../../bitcoin/address';
import type { Recipient } from '../../../bitcoin/spend/recipients';
import { isPaymentUri, onChainAddress, readUri } from '../../../formats/uri';

/** As many of the smallest ordinary outputs as fill a transaction of the standard size. */
const MAX_RECIPIENTS = 3225;

export interface RecipientInput {
  to: string;
  sats?: number | 'max' | undefined;
  label?: string | undefined;
  paysFee?: boolean | undefined;
}

export interface Payee extends Recipient {
  address: string;
  label: string;
  payjoin: { endpoint: string; uri: string } | null;
}

/** Checks an address, or reads a URI. The address comes back in its usual spelling. */
export function readRequest(text: string, network: Network): PaymentRequest & { script: Uint8Array } {
  const uri = isPaymentUri(text) ? readUri(text) : null;
  const script = addressToScript(uri ? onChainAddress(uri, network) : text.trim(), network);
  return {
    script,
    address: must(scriptToAddress(script, network)),
    // Some wallets write `amount=0` for "any amount".
    amountSats: uri?.amountSats || null,
    label: uri?.label?.slice(0, MAX_LABEL_LENGTH) ?? null,
    message: uri?.message?.slice(0, MAX_LABEL_LENGTH) ?? null,
    payjoinEndpoint: uri?.payjoin?.endpoint ?? null,
  };
}

function readPayee(input: RecipientInput, network: Network): Payee {
  const { script, address, amountSats, label, message, payjoinEndpoint } = readRequest(input.to, network);
  const sats = input.sats ?? amountSats;
  if (sats === null) throw new QuorateError('missing-amount', `No amount is given for ${address}. Add one.`);
  return {
    script,
    address,
    sats,
    paysFee: input.paysFee,
    label: input.label || label || message || '',
    payjoin: payjoinEndpoint ? { endpoint: payjoinEndpoint, uri: input.to } : null,
  };
}

export function readPayees(inputs: readonly RecipientInput[], network: Network): Payee[] {
  if (inputs.length > MAX_RECIPIENTS) {
    const message = `No more than ${groupDigits(MAX_RECIPIENTS)} recipients fit in the 100,000 vB that nodes relay. Split the batch.`;
    throw new QuorateError('too-large', message, { details: { limit: MAX_RECIPIENTS } });
  }
  return inputs.map((input, recipientIndex) => {
    try {
      return readPayee(input, network);
    } catch (error) {
      if (!(error instanceof QuorateError)) throw error;
      const message = inputs.length > 1 ? `Recipient ${recipientIndex + 1}: ${error.message}` : error.message;
      throw reworded(error, message, { recipientIndex });
    }
  });
}
