import { groupDigits } from '../../../shared/amounts';
import { must } from '../../../shared/errors';
import { toHex } from '../../bitcoin/hash';
import { isCoinbase, outpointOf } from '../../bitcoin/transaction/transaction';
import { pause, type Task } from '../task';
import type { BlockId, KnownTransaction, Listing, Sighting, Tip, WatchedWallet } from '../watch';
import { findUsed, type UsedAddress } from './addresses';
import { serverError, Unproven } from './errors';
import type { History } from './histories';
import { knownAddresses, placeKey } from './known';
import { type Fetched, fetchTransactions, proveMined, reporting } from './proofs';
import type { Session } from './session';
import { orderWaiting } from './waiting';

/** A server's answers may disagree until it next polls its node, which ElectrumX does every five seconds. */
const SETTLING_WAITS_MS = [100, 400, 1_500, 4_000];

type Known = ReadonlyMap<string, KnownTransaction>;

/** Turns what a server says of a wallet's addresses into a listing, of which every part has been checked. */
export class Lister {
  readonly fetched = new Map<string, Fetched>();
  /** The addresses whose histories the last try rested on. */
  private consulted: UsedAddress[] = [];

  constructor(
    private readonly session: Session,
    private readonly ours: WatchedWallet,
  ) {}

  /** Without `whole`, addresses of which the wallet knows all are left out, unless there has been a reorganisation. */
  async list(whole: boolean, task: Task): Promise<Required<Listing>> {
    for (const waitMs of SETTLING_WAITS_MS) {
      try {
        return await this.listOnce(whole, task);
      } catch (error) {
        if (!(error instanceof Unproven && error.mayBeTiming)) throw error;
      }
      await pause(waitMs, task.signal);
      const scriptHashes = this.consulted.map(({ scriptHash }) => scriptHash);
      await this.session.histories.refresh(scriptHashes, { signal: task.signal });
    }
    return this.listOnce(whole, task);
  }

  /** Of blocks that the wallet has seen, all of which lead to its last tip. */
  async activeBlocks(blocks: readonly BlockId[]): Promise<Set<string>> {
    if (await this.isReorganised()) return this.session.chain.holds(this.session.client, blocks);
    return new Set(blocks.map(({ hash }) => hash));
  }

  private async isReorganised(): Promise<boolean> {
    const { last } = this.ours;
    return last !== null && (await this.session.chain.holds(this.session.client, [last.tip])).size === 0;
  }

  /** A shorter chain is never the better one, and believing it would make confirmed payments look undone. */
  private async tip(): Promise<Tip> {
    const { chain, client } = this.session;
    const tip = await chain.update(client);
    const seen = this.ours.last?.tip.height ?? 0;
    if (tip.height >= seen) return tip;
    const predicate = `is at block ${groupDigits(tip.height)}, and this wallet has already seen ${groupDigits(seen)}.`;
    throw serverError(client.server, 'node-behind', `${predicate} Wait for it to catch up, or choose another.`);
  }

  private async listOnce(wholeWanted: boolean, task: Task): Promise<Required<Listing>> {
    const { session, ours } = this;
    const tip = await this.tip();
    const whole = wholeWanted || (await this.isReorganised());
    const [{ used, searched }, known] = [await findUsed(session.histories, ours, task), await ours.transactions()];
    const addresses = knownAddresses(known);
    this.consulted = used.filter(
      ({ place, scriptHash }) =>
        whole || addresses.get(placeKey(place))?.status !== session.histories.status(scriptHash),
    );
    const scriptHashes = this.consulted.map(({ scriptHash }) => scriptHash);
    const histories = await session.histories.read(scriptHashes, reporting(task, 'Reading histories'));
    const claims = await this.claimsOf(histories, known, task);
    const sightings = await this.locate([...histories.values()].flat(), known, task);
    for (const sighting of sightings.values()) {
      sighting.claimed = [...(claims.get(sighting.txid) ?? [])];
      const unchanged = sighting.block && sighting.block.hash === known.get(sighting.txid)?.block?.hash;
      if (!whole && unchanged && !claims.has(sighting.txid)) sightings.delete(sighting.txid);
    }
    await this.checkWaiting(sightings, known);

    const newest = [...sightings.values()].reduce((most, { block }) => Math.max(most, block?.height ?? 0), 0);
    if (newest > tip.height || (await session.chain.holds(session.client, [tip])).size === 0) {
      throw new Unproven(session.client.server, 'kept changing its chain while it was read', true);
    }
    return { tip, whole, sightings, searched };
  }

  /** Fetches what is new to each address, and gives the outputs that may be ours. */
  private async claimsOf(histories: Map<string, History>, known: Known, task: Task): Promise<Map<string, Set<number>>> {
    const { client } = this.session;
    const addresses = knownAddresses(known);
    const news = this.consulted.map(({ place, scriptHex, scriptHash }) => {
      const txids = new Set(must(histories.get(scriptHash)).map(({ txid }) => txid));
      const seen = addresses.get(placeKey(place))?.txids;
      return { scriptHex, txids, fresh: [...txids].filter((txid) => !seen?.has(txid)) };
    });
    const wanted = [...new Set(news.flatMap(({ fresh }) => fresh))].filter((txid) => !this.fetched.has(txid));
    for (const [txid, found] of await fetchTransactions(client, wanted, task)) this.fetched.set(txid, found);

    const claims = new Map<string, Set<number>>();
    for (const { scriptHex, txids, fresh } of news) {
      for (const txid of fresh) {
        const transaction = this.fetched.get(txid)?.transaction;
        if (!transaction) throw new Unproven(client.server, `listed transaction ${txid}, and did not give it`, true);
        // The change of a spend may lie beyond the gap. Looking for it among our scripts tells the server nothing.
        const spends = transaction.inputs.some((input) => txids.has(input.txid));
        const vouts = transaction.outputs.flatMap(({ script }, vout) =>
          spends || toHex(script) === scriptHex ? vout : [],
        );
        if (vouts.length === 0)
          throw new Unproven(client.server, `listed transaction ${txid} for an address that it does not touch`);
        const claimed = claims.get(txid) ?? new Set();
        for (const vout of vouts) claimed.add(vout);
        claims.set(txid, claimed);
      }
    }
    return claims;
  }

  /** What was proven once stays where it is for as long as its block does, whatever the server says now. */
  private async locate(entries: History, known: Known, task: Task): Promise<Map<string, Sighting>> {
    const heights = new Map<string, number>();
    for (const { txid, height } of entries) heights.set(txid, Math.max(height, heights.get(txid) ?? 0));
    const active = await this.activeBlocks([...heights.keys()].flatMap((txid) => known.get(txid)?.block ?? []));
    const now = Math.floor(Date.now() / 1000);
    const placed: Omit<Sighting, 'claimed'>[] = [];
    const unproven: History = [];
    for (const [txid, height] of heights) {
      const before = known.get(txid);
      if (before?.block && active.has(before.block.hash)) placed.push(before);
      else if (height > 0) unproven.push({ txid, height });
      else placed.push({ txid, block: null, order: 0, time: before && !before.block ? before.time : now });
    }
    const all = [...placed, ...(await proveMined(this.session, unproven, task))];
    return new Map(all.map(({ txid, block, order, time }) => [txid, { txid, block, order, time, claimed: [] }]));
  }

  /** Nothing proves that a transaction is in a mempool, but some could not be. */
  private async checkWaiting(sightings: Map<string, Sighting>, known: Known): Promise<void> {
    const listed = [...sightings.values()];
    if (listed.every(({ block }) => block)) return;
    const inputsOf = (txid: string): readonly string[] => {
      const transaction = this.fetched.get(txid)?.transaction;
      if (!transaction) return must(known.get(txid)).inputs;
      return isCoinbase(transaction) ? [] : transaction.inputs.map(outpointOf);
    };
    const unlisted = [...known.values()].filter(({ txid, block }) => block && !sightings.has(txid));
    const active = await this.activeBlocks(unlisted.map(({ block }) => must(block)));
    const mined = [
      ...listed.filter(({ block }) => block),
      ...unlisted.filter(({ block }) => active.has(must(block).hash)),
    ];
    const waiting = listed.filter(({ block }) => !block);
    const fault = orderWaiting(waiting, new Set(mined.flatMap(({ txid }) => inputsOf(txid))), inputsOf);
    if (fault) throw new Unproven(this.session.client.server, fault, true);
  }
}
