import { QuorateError } from '../../../shared/errors';
import { plainText } from '../../../shared/text';

/** Bitcoin Core's own codes, from its rpc/protocol.h. */
export const RPC = {
  misc: -1,
  wallet: -4,
  notFound: -5,
  badParameter: -8,
  noWallet: -18,
  alreadyInChain: -27,
  warmingUp: -28,
  alreadyLoaded: -35,
  noMethod: -32601,
} as const;

/** The node understood a call, and said no. */
export class Refusal extends QuorateError {
  readonly rpcCode: number;
  readonly reason: string;

  constructor(method: string, rpcCode: number, text: string) {
    const reason = plainText(text.slice(0, 300));
    super('node-refused', `The node refused ${method}: ${reason}`, { details: { method, rpcCode } });
    this.rpcCode = rpcCode;
    this.reason = reason;
  }
}

export function isRefusal(error: unknown, ...rpcCodes: number[]): error is Refusal {
  return error instanceof Refusal && (rpcCodes.length === 0 || rpcCodes.includes(error.rpcCode));
}

export function oddReply(what: string, cause?: unknown): QuorateError {
  return new QuorateError(
    'node-reply',
    `The answer to ${what} is not one that Bitcoin Core gives. Check that the node's address and port are right.`,
    { cause },
  );
}
