import { QuorateError } from '../../../shared/errors';
import { plainText } from '../../../shared/text';
import type { Server } from './server';

type Named = Pick<Server, 'url'>;

/** The codes are the node's, so that callers need not know which kind of source failed. */
export function serverError({ url }: Named, code: string, predicate: string, cause?: unknown): QuorateError {
  return new QuorateError(code, `The Electrum server ${url} ${predicate}`, { details: { server: url }, cause });
}

export function oddReply(server: Named, what: string, cause?: unknown): QuorateError {
  return serverError(
    server,
    'node-reply',
    `sent ${what}. Check its address and port, and whether it needs ssl://.`,
    cause,
  );
}

/** A claim failed its check. With `mayBeTiming`, an honest server does the same for a moment when the chain moves. */
export class Unproven extends QuorateError {
  constructor(
    { url }: Named,
    claim: string,
    readonly mayBeTiming = false,
  ) {
    const advice = 'Nothing from it was counted. If this goes on, choose another server.';
    super('node-unproven', `The Electrum server ${url} ${claim}. ${advice}`, { details: { server: url } });
  }
}

/** The server said no. Its words are a stranger's, and have been used for phishing, so they stay out of the message. */
export class Refused extends QuorateError {
  readonly #words: string;

  constructor({ url }: Named, method: string, words: string) {
    super('node-refused', `The Electrum server ${url} refused ${method}. It may be starting, busy or at a limit.`, {
      details: { server: url, method },
    });
    this.#words = plainText(words.slice(0, 500));
  }

  says(pattern: RegExp): boolean {
    return pattern.test(this.#words);
  }
}

export function inPairs(fingerprint: string): string {
  return fingerprint.toUpperCase().replace(/..(?!$)/g, '$&:');
}

export function connectionError(server: Server, error: unknown): unknown {
  if (!(error instanceof QuorateError) || !error.code.startsWith('remote-')) return error;
  const code = error.code.replace('remote-', 'node-');
  const fingerprint = String(error.details?.fingerprint ?? '');
  const shown = `Its SHA-256 fingerprint is ${inPairs(fingerprint)}.`;
  const predicates: Record<string, string> = {
    'node-certificate-unknown': `has a certificate that no authority vouches for, as is usual for a server of one's own. ${shown} Check that with whoever runs it, and then trust it.`,
    'node-certificate-changed': `does not have the certificate that you trusted, so it was told nothing. Someone may be posing as it. ${shown} Trust that only if whoever runs the server confirms it.`,
    'node-tls': 'did not set up an encrypted connection. Check the port, and whether it needs tcp://.',
    'node-timeout': 'did not answer in time.',
  };
  const way = server.proxy
    ? ` through the proxy at ${server.proxy}. Check that both run.`
    : '. Check that it runs, and its address.';
  const { message } = serverError(server, code, predicates[code] ?? `cannot be reached${way}`);
  return new QuorateError(code, message, { details: { ...error.details, server: server.url }, cause: error });
}
