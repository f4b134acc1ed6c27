import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { setupPlan } from '../../../shared/api/remote';
import { QuorateError } from '../../../shared/errors';
import { plainText } from '../../../shared/text';
import { collection, GLOBAL, type Reader, type Writer } from '../../store/records';
import { WALLETS } from '../wallets/record';
import { receiptSchema, setupKey } from './messages';

const setup = z.object({
  leading: z.boolean(),
  plan: setupPlan.nullable(),
  /** In the descriptor's order. The leader knows by which link each came. */
  keys: z.array(setupKey.extend({ linkId: z.string().nullable() })),
  at: z.number(),
  /** The key that a guest has offered. */
  offered: z.object({ key: setupKey, at: z.number() }).nullable(),
});

/** One wallet as it is shared, which may be before it exists here. */
const group = z.object({
  id: z.string(),
  /** What the wallet is to be called. */
  name: z.string(),
  walletId: z.string().nullable(),
  /** Tells our refusals from other people's. */
  member: z.string(),
  createdAt: z.number(),
  setup: setup.nullable(),
});

/** One pairing, with a key of its own. */
const link = z.object({
  id: z.string(),
  groupId: z.string(),
  role: z.enum(['inviter', 'guest']),
  forSetup: z.boolean(),
  secretKey: z.string(),
  /** The invitation's. */
  secret: z.string(),
  createdAt: z.number(),
  expiresAt: z.number(),
  peerKey: z.string().nullable(),
  code: z.string().nullable(),
  name: z.string(),
  contested: z.boolean(),
  acceptedHere: z.boolean(),
  acceptedThere: z.boolean(),
  /** Whether the peer has shown the same wallet. Labels and payments flow only then. */
  sameWallet: z.boolean(),
  /** One that was ended here is kept only until the peer has been told. */
  ended: z.enum(['here', 'there']).nullable(),
  heardAt: z.number().nullable(),
  problem: z.string().nullable(),
  /** The address indexes that the peer says were handed out. */
  indexes: z.object({ receive: z.number(), change: z.number() }),
  /** The stamp of the last key that this guest offered for a set-up. */
  keyAt: z.number().optional(),
});

/** Where delivery stands with one peer. */
const post = z.object({
  /** Their messages that we have dealt with, oldest first. */
  held: z.array(z.object({ digest: z.string(), refusal: z.string().nullable() })),
  /** Their messages that lack parts or cannot be taken yet, oldest first. */
  waiting: z.array(
    z.object({ digest: z.string(), count: z.number(), parts: z.array(z.number()), at: z.number().default(0) }),
  ),
  theirReceipt: receiptSchema.nullable(),
  /** Of our messages that their receipt does not list, by digest. */
  attempts: z.record(z.string(), z.object({ count: z.number(), at: z.number(), sent: z.boolean() })),
  /** How often a receipt has been called for, and how many of those calls the last one answered. */
  receiptsOwed: z.number(),
  receiptsPaid: z.number(),
  receiptAt: z.number(),
  /** When each relay was last read to the end. */
  readAt: z.record(z.string(), z.number()),
  /** The events that were opened, and when. */
  seen: z.record(z.string(), z.number()),
});

export type Setup = z.infer<typeof setup>;
export type Group = z.infer<typeof group>;
export type Link = z.infer<typeof link>;
export type Post = z.infer<typeof post>;

export const GROUPS = collection('remote-group', group);
export const LINKS = collection('remote-link', link);
/** These two have a link's id as their scope. */
const POSTS = collection('remote-post', post);
export const PARTS = collection('remote-part', z.string());

export const randomId = (bytes = 5): string => randomBytes(bytes).toString('hex');

export function newGroup(fields: Pick<Group, 'name' | 'walletId' | 'setup'>): Group {
  return { id: randomId(), member: randomId(8), createdAt: Date.now(), ...fields };
}

export function isPaired(each: Link): boolean {
  return each.acceptedHere && each.acceptedThere && !each.ended;
}

/** Without those whose wallet has been deleted. */
export async function listGroups(reader: Reader): Promise<Group[]> {
  const wallets = await reader.list(WALLETS, GLOBAL);
  return [...(await reader.list(GROUPS, GLOBAL)).values()]
    .filter(({ walletId }) => walletId === null || wallets.has(walletId))
    .map((each) => ({ ...each, name: wallets.get(each.walletId ?? '')?.name ?? each.name }))
    .sort((a, b) => a.createdAt - b.createdAt);
}

export async function listLinks(reader: Reader): Promise<Link[]> {
  return [...(await reader.list(LINKS, GLOBAL)).values()].sort((a, b) => a.createdAt - b.createdAt);
}

export async function findLink(reader: Reader, id: string): Promise<Link> {
  const found = await reader.get(LINKS, GLOBAL, id);
  if (found && found.ended !== 'here') return found;
  throw new QuorateError('no-such-peer', `There is no peer "${plainText(id)}". The list of peers gives their ids.`);
}

export async function amendLink(writer: Writer, id: string, change: Partial<Link>): Promise<void> {
  const held = await writer.get(LINKS, GLOBAL, id);
  if (held) await writer.put(LINKS, GLOBAL, id, { ...held, ...change });
}

export async function forgetLink(writer: Writer, id: string): Promise<void> {
  await writer.delete(LINKS, GLOBAL, id);
  await writer.deleteScope(id);
}

export async function readPost(reader: Reader, linkId: string): Promise<Post> {
  const empty = { held: [], waiting: [], theirReceipt: null, attempts: {}, readAt: {}, seen: {} };
  return (await reader.get(POSTS, linkId, 'post')) ?? { ...empty, receiptsOwed: 0, receiptsPaid: 0, receiptAt: 0 };
}

/** `change` edits the record in place. Nothing is stored for a link that is gone. */
export async function amendPost(
  writer: Writer,
  linkId: string,
  change: (held: Post) => void | Promise<void>,
): Promise<void> {
  if (!(await writer.get(LINKS, GLOBAL, linkId))) return;
  const held = await readPost(writer, linkId);
  await change(held);
  await writer.put(POSTS, linkId, 'post', held);
}
