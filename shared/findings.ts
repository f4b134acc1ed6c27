export type Severity = 'block' | 'warn' | 'info';

/** Something that a check noticed about a payment or a wallet. */
export interface Finding {
  code: string;
  severity: Severity;
  /** A sentence or two that a non-expert can act on. */
  message: string;
  inputIndex?: number;
  outputIndex?: number;
  /** For `lookalike-address`: the known address that the recipient resembles. */
  resembles?: string;
  /** For `duplicate-payment` and `voids-payment`: the other payment's id, or its txid if it has none here. */
  paymentId?: string;
}
