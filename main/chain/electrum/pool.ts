import { hasCode, must, type QuorateError, throwIfCancelled } from '../../../shared/errors';
import type { Network } from '../../../shared/networks';
import { untilCancelled, within } from '../../remote/deadline';
import { isNodeProblem } from '../errors';
import type { OpenOptions } from '../source';
import { pause } from '../task';
import type { Tip } from '../watch';
import { GREETING_MS } from './client';
import { serverError } from './errors';
import { type AnchorStore, Anchors } from './headers/anchors';
import { HeaderChain } from './headers/chain';
import { CHAIN_RULES } from './headers/networks';
import type { Server } from './server';
import { type Checked, openSession, type Session } from './session';

export interface Opened {
  session: Session;
  tip: Tip & { time: number };
}

interface Member {
  server: Server;
  checked?: Checked;
  /** `count` is of failures that came close upon one another. */
  failure?: { error: QuorateError; at: number; count: number };
}

const MAX_BACK_OFF_MS = 30_000;
/** A failure after this long without one starts the back-off afresh. */
const FORGIVEN_MS = 120_000;
const RECONNECT_WAITS_MS = [200, 800, 2_000];

function isResting({ failure }: Member): boolean {
  if (!failure || failure.count < 2) return false;
  return Date.now() < failure.at + Math.min(1000 * 2 ** (failure.count - 2), MAX_BACK_OFF_MS);
}

/** The user's servers, of which one is connected at a time, for as long as it behaves. */
export class ServerPool {
  private readonly members: Member[];
  private readonly closed = new AbortController();
  private current: { member: Member; session: Session } | undefined;
  private opening: Promise<Opened> | undefined;

  constructor(
    servers: readonly Server[],
    readonly network: Network,
    private readonly anchorStore: AnchorStore,
  ) {
    this.members = servers.map((server) => ({ server }));
  }

  /** A session whose headers have just been brought up to date. */
  async open({ signal, patient = true }: OpenOptions): Promise<Opened> {
    if (!patient) {
      const timeoutMs = this.members.reduce((total, { server }) => total + GREETING_MS[server.reach], 2_000);
      return within(this.shared(false), { timeoutMs, signal }, () => {
        const { server } = this.current?.member ?? must(this.members[0]);
        return serverError(server, 'node-starting', 'is slow to answer, or its chain is still being checked.');
      });
    }
    for (const waitMs of RECONNECT_WAITS_MS) {
      try {
        return await untilCancelled(this.shared(true), signal);
      } catch (error) {
        if (!hasCode(error, 'node-unreachable', 'node-interrupted')) throw error;
        await pause(waitMs, signal);
      }
    }
    return untilCancelled(this.shared(true), signal);
  }

  /** Hangs up on a server that has failed. Says whether opening again may go better. */
  setAside(session: Session, error: QuorateError): boolean {
    const member = must(this.members.find(({ server }) => server === session.client.server));
    if (this.current?.session === session) this.fail(member, error);
    const untried = ({ failure }: Member): boolean => Date.now() - (failure?.at ?? 0) > MAX_BACK_OFF_MS;
    return hasCode(error, 'node-interrupted') || this.members.some((other) => other !== member && untried(other));
  }

  /** Why servers other than the one in use were given up. */
  problems(): QuorateError[] {
    return this.members.flatMap((member) => (member === this.current?.member ? [] : (member.failure?.error ?? [])));
  }

  close(): void {
    this.closed.abort();
  }

  /** Callers that come together share one attempt. */
  private shared(evenIfResting: boolean): Promise<Opened> {
    this.opening ??= this.attempt(evenIfResting).finally(() => {
      this.opening = undefined;
    });
    return this.opening;
  }

  private async attempt(evenIfResting: boolean): Promise<Opened> {
    if (this.current) {
      const { member, session } = this.current;
      try {
        return { session, tip: await session.chain.update(session.client) };
      } catch (error) {
        if (!isNodeProblem(error)) throw error;
        this.fail(member, error);
        if (this.members.length === 1 && error.code !== 'node-interrupted') throw error;
      }
    }
    // In the user's order, and then those that failed longest ago.
    const members = [...this.members].sort((a, b) => (a.failure?.at ?? 0) - (b.failure?.at ?? 0));
    for (const member of members.filter((candidate) => evenIfResting || !isResting(candidate))) {
      throwIfCancelled(this.closed.signal);
      try {
        const session = await openSession(
          member.server,
          this.network,
          await this.checkedOf(member),
          this.closed.signal,
        );
        this.current = { member, session };
        return { session, tip: await session.chain.update(session.client) };
      } catch (error) {
        if (!isNodeProblem(error)) throw error;
        this.fail(member, error);
      }
    }
    // A certificate to look at, or a lie, says more than another server's being away.
    const errors = this.members.map(({ failure }) => must(failure).error);
    throw errors.find(({ code }) => code !== 'node-unreachable') ?? errors[0];
  }

  private async checkedOf(member: Member): Promise<Checked> {
    const rules = CHAIN_RULES[this.network];
    member.checked ??= {
      chain: new HeaderChain(rules, await Anchors.load(rules, this.anchorStore)),
      histories: new Map(),
      proofs: new Map(),
    };
    return member.checked;
  }

  private fail(member: Member, error: QuorateError): void {
    const [at, before] = [Date.now(), member.failure];
    member.failure = { error, at, count: before && at - before.at < FORGIVEN_MS ? before.count + 1 : 1 };
    if (this.current?.member !== member) return;
    // Other work on this connection then knows to open another.
    this.current.session.client.close(serverError(member.server, 'node-interrupted', 'was given up.', error));
    this.current = undefined;
  }
}
