import type { RelayStatus } from '../../../shared/api/remote';
import { QuorateError } from '../../../shared/errors';
import type { Wrap } from '../../remote/nostr/envelope';
import { Relay } from '../../remote/nostr/relay';
import type { Resource } from '../context';
import { LOOK_BACK_MS } from './collect';
import type { Link, Post } from './records';

const RETRY_MS = 30_000;
/** A connection can die without a sign, so each is made again after this long. */
const RENEW_MS = 15 * 60_000;

interface Line {
  linkId: string;
  url: string;
  proxy: string | undefined;
  relay: Relay | null;
  triedAt: number;
}

export interface Route {
  relays: string[];
  proxy: string | undefined;
}

/** The open connections: one for each pairing and relay, since a relay may serve a key only to its owner. */
export class Connections {
  private lines: Line[] = [];
  private readonly problems = new Map<string, string>();

  /** Closes those that the settings no longer call for. */
  keepOnly(linkIds: readonly string[], { relays, proxy }: Route): void {
    const wanted = (line: Line): boolean =>
      linkIds.includes(line.linkId) && relays.includes(line.url) && line.proxy === proxy;
    for (const line of this.lines) if (!wanted(line)) line.relay?.close();
    this.lines = this.lines.filter(wanted);
  }

  close(): void {
    this.keepOnly([], { relays: [], proxy: undefined });
  }

  reaches(linkId: string): boolean {
    return this.lines.some((line) => line.linkId === linkId && line.relay?.isOpen);
  }

  status(relays: readonly string[]): RelayStatus[] {
    return relays.map((url) => ({ url, problem: this.problems.get(url) ?? null }));
  }

  /** What has come for this pairing, and the relays that were just read to the end. */
  async read(
    link: Link,
    post: Post,
    route: Route,
    signal: AbortSignal,
  ): Promise<{ wraps: Map<string, Wrap>; readAt: Post['readAt'] }> {
    const wraps = new Map<string, Wrap>();
    const readAt: Post['readAt'] = {};
    await Promise.all(
      route.relays.map(async (url) => {
        const line = this.lineTo(link.id, url, route.proxy);
        const gather = (): void => {
          for (const [id, wrap] of line.relay?.take() ?? []) wraps.set(id, wrap);
        };
        gather();
        const now = Date.now();
        if (Math.abs(now - line.triedAt) < (line.relay?.isOpen ? RENEW_MS : RETRY_MS)) return;
        line.relay?.close();
        line.triedAt = now;
        await this.attempt(url, async () => {
          line.relay = await Relay.open(url, link.secretKey, route.proxy, signal);
          const since = Math.min(post.readAt[url] ?? link.createdAt, now) - LOOK_BACK_MS;
          await line.relay.listen(Math.floor(since / 1000), signal).catch((error: unknown) => {
            line.relay?.close();
            throw error;
          });
          readAt[url] = now;
          this.problems.delete(url);
        });
        gather();
      }),
    );
    return { wraps, readAt };
  }

  /** Whether any relay took it. */
  async publish(linkId: string, wrap: Wrap, signal: AbortSignal): Promise<boolean> {
    const relays = this.lines.flatMap(({ relay, ...line }) => (line.linkId === linkId && relay?.isOpen ? [relay] : []));
    const results = await Promise.all(
      relays.map((relay) => this.attempt(relay.url, () => relay.publish(wrap, signal))),
    );
    return results.includes(true);
  }

  private lineTo(linkId: string, url: string, proxy: string | undefined): Line {
    const held = this.lines.find((line) => line.linkId === linkId && line.url === url);
    if (held) return held;
    const line = { linkId, url, proxy, relay: null, triedAt: 0 };
    this.lines.push(line);
    return line;
  }

  /** One relay's failure is shown beside it, and stops nothing. */
  private async attempt(url: string, work: () => Promise<void>): Promise<boolean> {
    try {
      await work();
      return true;
    } catch (error) {
      if (!(error instanceof QuorateError) || error.code === 'cancelled') throw error;
      this.problems.set(url, error.message);
      return false;
    }
  }
}

export const relayConnections: Resource<Connections> = {
  lifetime: 'unlocked',
  open: () => new Connections(),
  close: (connections) => connections.close(),
};
