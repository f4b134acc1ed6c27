import { btcText, parseAmount } from '../../shared/amounts';
import { QuorateError } from '../../shared/errors';
import { NETWORK_FACTS, NETWORKS, type Network } from '../../shared/networks';

/** A BIP-321 or BIP-21 URI. Its addresses are text: the caller checks them against a network. */
export interface PaymentUri {
  /** The one before the `?`. */
  address: string | null;
  amountSats: number | null;
  label: string | null;
  message: string | null;
  /** Every other parameter, by its lower-case key. */
  params: Map<string, string[]>;
  /** BIP-78's `pj`, and whether `pjos` lets the receiver replace its output. */
  payjoin: { endpoint: string; substitution: boolean } | null;
}

const SCHEME = 'bitcoin:';
const MAX_LENGTH = 10_000;
const ONCE = ['amount', 'label', 'message', 'pop', 'pj', 'pjos'];
const SEGWIT_KEYS = new Set(NETWORKS.map((network) => NETWORK_FACTS[network].address.bech32));
/** The keys that may come as `req-KEY`. `pop` is not one: Quorate opens no proof-of-payment link. */
const UNDERSTOOD = new Set(['amount', 'label', 'message', ...SEGWIT_KEYS]);
const OTHER_WAYS = new Map([
  ['lightning', 'Lightning'],
  ['lno', 'Lightning'],
  ['sp', 'silent payments'],
  ['tsp', 'silent payments'],
  ['pay', 'BIP-351 private payments'],
]);

function badUri(why: string): QuorateError {
  return new QuorateError('bad-uri', `This payment request ${why}. Ask the recipient for a new one, or an address.`);
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw badUri('has a damaged % escape');
  }
}

function readParams(query: string): Map<string, string[]> {
  const params = new Map<string, string[]>();
  for (const pair of query.split('&').filter(Boolean)) {
    const [name = '', ...rest] = pair.split('=');
    const stated = decode(name).toLowerCase();
    const key = stated.replace(/^req-/, '');
    if (key !== stated && !UNDERSTOOD.has(key)) throw badUri('requires a feature that Quorate does not have');
    const values = params.get(key) ?? [];
    // Two amounts let one reader show the first while another pays the second.
    if (values.length > 0 && ONCE.includes(key)) throw badUri(`gives its ${key} twice`);
    const value = decode(rest.join('='));
    if (SEGWIT_KEYS.has(key) && !value.toLowerCase().startsWith(`${key}1`)) {
      throw badUri(`has another network's address under "${key}"`);
    }
    values.push(value);
    params.set(key, values);
  }
  return params;
}

function readAmount(text: string | null): number | null {
  if (text === null) return null;
  if (!/^(?:\d+\.?\d*|\.\d+)$/.test(text)) throw badUri('has an amount that is not plain decimal BTC');
  return parseAmount(text, { unit: 'btc', decimalMark: '.' });
}

export function isPaymentUri(text: string): boolean {
  return text.trimStart().slice(0, SCHEME.length).toLowerCase() === SCHEME;
}

export function readUri(text: string): PaymentUri {
  if (text.length > MAX_LENGTH) {
    throw new QuorateError(
      'too-large',
      `A payment request may be at most ${MAX_LENGTH} characters, and this is longer.`,
    );
  }
  if (!isPaymentUri(text)) throw badUri('does not start with "bitcoin:"');
  const [body = '', ...query] = text.trim().slice(SCHEME.length).split('?');
  // Some systems hand links over as `bitcoin://ADDRESS/`.
  const address = body.replace(/^\/\/(.*?)\/?$/, '$1');
  if (!/^[a-z\d]*$/i.test(address)) throw badUri('has something other than an address after "bitcoin:"');

  const params = readParams(query.join('?'));
  const take = (key: string): string | null => {
    const value = params.get(key)?.[0] ?? null;
    params.delete(key);
    return value;
  };
  const fields = { amountSats: readAmount(take('amount')), label: take('label'), message: take('message') };
  const endpoint = take('pj');
  const substitution = take('pjos') !== '0';
  if (!address && params.size === 0) throw badUri('names nobody to pay');
  return { address: address || null, ...fields, params, payjoin: endpoint ? { endpoint, substitution } : null };
}

/** The address to pay. One of another network is still returned, so that the address check can name both networks. */
export function onChainAddress(uri: PaymentUri, network?: Network): string {
  const keys = [...(network ? [NETWORK_FACTS[network].address.bech32] : []), ...SEGWIT_KEYS];
  const address = uri.address ?? keys.flatMap((key) => uri.params.get(key) ?? [])[0];
  if (address) return address;
  const ways = new Set([...uri.params.keys()].flatMap((key) => OTHER_WAYS.get(key) ?? []));
  const offer = ways.size > 0 ? `offers only ${[...ways].join(' and ')}, which Quorate cannot pay` : 'has no address';
  throw new QuorateError(
    'unsupported-uri',
    `This payment request ${offer}. Ask the recipient for an on-chain address.`,
  );
}

export interface UriFields {
  address: string;
  amountSats?: number | null;
  label?: string | null;
  message?: string | null;
  payjoin?: PaymentUri['payjoin'];
}

/** The address goes before the `?`, so BIP-21 readers take the result too. */
export function writeUri({ address, amountSats, label, message, payjoin }: UriFields): string {
  const params = {
    amount: amountSats ? btcText(amountSats, { trim: true }) : null,
    label,
    message,
    pjos: payjoin && !payjoin.substitution ? '0' : null,
    pj: payjoin?.endpoint,
  };
  // Half a surrogate pair, left by cutting text, would make encodeURIComponent throw.
  const encode = (value: string): string => encodeURIComponent(value.replace(/\p{Surrogate}/gu, '\ufffd'));
  const query = Object.entries(params).flatMap(([key, value]) => (value ? `${key}=${encode(value)}` : []));
  // An endpoint in upper case is meant for a QR code's smaller alphabet, and its colon and slashes need no escape.
  const text = query
    .join('&')
    .replace(/pj=HTTPS?%3A[^&]*$/, (pair) => pair.replaceAll('%3A', ':').replaceAll('%2F', '/'));
  return `${SCHEME}${address}${text ? `?${text}` : ''}`;
}
