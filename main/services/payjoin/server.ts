import { createServer, type Server, type ServerResponse } from 'node:http';
import { QuorateError } from '../../../shared/errors';
import { errorBody, type WellKnownError } from '../../bitcoin/payjoin/protocol';
import { readBody } from './wire';

/** One sender's request, which is answered once. */
export interface Exchange {
  query: URLSearchParams;
  body: string;
  /** Called if the sender hangs up before its answer. */
  onHangUp(listener: () => void): void;
  reply(psbtBase64: string): void;
  refuse(errorCode: WellKnownError): void;
}

const UPLOAD_MS = 30_000;
const MAX_CONNECTIONS = 16;

function send(response: ServerResponse, status: number, type: string, body: string): void {
  if (response.headersSent) return;
  const length = Buffer.byteLength(body);
  const headers = {
    'Content-Type': type,
    'Content-Length': length,
    'Access-Control-Allow-Origin': '*',
    Connection: 'close',
  };
  response.writeHead(status, headers).end(body);
}

function refuse(response: ServerResponse, errorCode: WellKnownError): void {
  send(response, errorCode === 'unavailable' ? 503 : 400, 'application/json', errorBody(errorCode));
}

/** Listens on loopback only: the user's HTTPS or onion front is the one way in from outside. */
export function listenForSenders(port: number, onExchange: (exchange: Exchange) => void): Promise<Server> {
  const limits = { requestTimeout: UPLOAD_MS, headersTimeout: UPLOAD_MS, connectionsCheckingInterval: 5000 };
  const server = createServer(limits, (request, response) => {
    if (request.method !== 'POST') return refuse(response, 'unavailable');
    readBody(request).then(
      (body) =>
        onExchange({
          query: new URLSearchParams(request.url?.replace(/^[^?]*/, '')),
          body,
          onHangUp: (listener) => void response.on('close', () => response.headersSent || listener()),
          reply: (psbtBase64) => send(response, 200, 'text/plain', psbtBase64),
          refuse: (errorCode) => refuse(response, errorCode),
        }),
      () => refuse(response, 'original-psbt-rejected'),
    );
  });
  server.maxConnections = MAX_CONNECTIONS;
  return new Promise((resolve, reject) => {
    const message = `Quorate cannot listen on port ${port} of 127.0.0.1. Choose another, or stop what is using it.`;
    server.on('error', (cause) => reject(new QuorateError('port-unavailable', message, { cause })));
    server.listen(port, '127.0.0.1', () => resolve(server));
  });
}
