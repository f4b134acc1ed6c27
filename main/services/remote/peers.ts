import type { Peer, PeerState } from '../../../shared/api/remote';
import type { Reader } from '../../store/records';
import { type Link, listGroups, listLinks } from './records';

function stateOf({ ended, code, heardAt, expiresAt, acceptedHere, acceptedThere }: Link): PeerState {
  if (ended) return 'left';
  if (!heardAt && expiresAt < Date.now()) return 'expired';
  if (!code) return 'invited';
  if (!acceptedHere) return 'compare';
  return acceptedThere ? 'paired' : 'waiting';
}

/** Oldest first. */
export async function listPeers(reader: Reader): Promise<Peer[]> {
  const groups = await listGroups(reader);
  return (await listLinks(reader)).flatMap((link) => {
    const group = groups.find(({ id }) => id === link.groupId);
    if (!group || link.ended === 'here') return [];
    const { id, code, name, contested, groupId, heardAt, problem } = link;
    const standing = { accepted: link.acceptedHere, state: stateOf(link), invitedUs: link.role === 'guest' };
    return [
      {
        id,
        code,
        ...standing,
        name,
        contested,
        groupId,
        wallet: group.name,
        walletId: group.walletId,
        heardAt,
        problem,
      },
    ];
  });
}
