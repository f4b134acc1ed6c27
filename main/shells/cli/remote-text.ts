import type { Delivery, Peer, PeerState, RemoteSetup, Sharing } from '../../../shared/api/remote';
import { plainText } from '../../../shared/text';
import { facts, listing, paragraphs, table } from './text';

const STATES: Record<PeerState, string> = {
  invited: 'invited',
  expired: 'the invitation expired',
  compare: 'compare the code, then accept',
  waiting: 'waiting for them to accept',
  paired: 'paired',
  left: 'has left',
};

const DELIVERIES: Record<Delivery, string> = {
  queued: 'waits for "quorate remote sync"',
  sent: 'sent to a relay, not yet received',
  received: 'received',
  refused: 'refused',
};

export function peersText(peers: Peer[]): string {
  const rows = peers.map(({ id, wallet, name, code, state }) => [id, wallet, name, code ?? '', STATES[state]]);
  return paragraphs(
    listing(
      ['Peer', 'Wallet', 'Name', 'Code', 'State'],
      rows,
      'There are no peers. "quorate remote invite" invites one.',
    ),
    ...peers.map(
      ({ id, contested }) =>
        contested && `Warning: two people tried the invitation of ${id}. Compare its code with care.`,
    ),
    ...peers.map(({ id, problem }) => problem && `Warning: from ${id}: ${plainText(problem)}`),
  );
}

export function setupText({ name, plan, keys, result }: RemoteSetup): string {
  const policy = plan ? `${plan.threshold} of ${plan.keyCount} (${plan.scriptType})` : 'not here yet';
  return paragraphs(
    facts({
      'Set-up': name,
      Policy: policy,
      'Wallet id': result?.shortId ?? null,
      'First address': result?.firstAddress ?? null,
    }),
    table(keys.map((key) => [key.fingerprint, key.name, key.ours ? 'added here' : ''])),
    result &&
      'Call every other cosigner. Each must see their own key, this wallet id and this first address. Then run "quorate remote confirm" with the address.',
  );
}

export function sharingText({
  id,
  shared,
  from,
  note,
  declines,
  deliveries,
  label,
}: Sharing & { label?: string }): string {
  if (!shared) return `Payment ${id} is not shared.`;
  return [
    facts({ Payment: id, Label: label ?? null, From: from === '' ? 'a cosigner' : from, Note: note }),
    ...declines.map(({ name, reason, ours }) =>
      plainText(`Declined by ${ours ? 'you' : name || 'a cosigner'}: ${reason}`),
    ),
    ...deliveries.map(({ peerId, name, state, refusal }) =>
      plainText(`To ${name || peerId}: ${DELIVERIES[state]}${refusal ? ` [${refusal}]` : ''}`),
    ),
  ].join('\n');
}
