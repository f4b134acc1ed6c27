import { QuorateError, systemCode } from '../../shared/errors';

export function tooLate(address: string): QuorateError {
  return new QuorateError('remote-timeout', `${address} did not answer in time.`);
}

/** A foreign error's text may quote the names in a stranger's certificate, so only its code is shown. */
export function connectionFailure(address: string, proxy: string | undefined, cause: unknown): QuorateError {
  if (cause instanceof QuorateError) return cause;
  const code = systemCode(cause) ?? '';
  if (/CERT|TLS|SSL|EPROTO|UNABLE_TO/.test(code)) {
    return new QuorateError('remote-tls', `No trusted TLS connection could be made to ${address} (${code}).`, {
      cause,
    });
  }
  const way = proxy ? ` through the proxy at ${proxy}` : '';
  return new QuorateError('remote-unreachable', `${address} cannot be reached${way}.`, { cause });
}
