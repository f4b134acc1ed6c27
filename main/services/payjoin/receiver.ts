import type { Server } from 'node:http';
import type { PayjoinReceipt } from '../../../shared/api/payjoin';
import { reportOf } from '../../../shared/errors';
import { ReceiverError } from '../../bitcoin/payjoin/protocol';
import { checkUnseen, type Original } from '../../bitcoin/payjoin/receiver';
import { psbtToBase64 } from '../../bitcoin/psbt/serialize';
import type { ChainSource } from '../../chain/source';
import type { App } from '../context';
import { openSource } from '../node/connection';
import { afterFallback, postponeFallback } from './fallback';
import { admit, fallbackOf, type Invoice, join, markSeen, signedProposal } from './receive';
import type { Exchange } from './server';

export const OFF: PayjoinReceipt = {
  state: 'off',
  walletId: null,
  uri: null,
  port: null,
  paymentId: null,
  deadline: null,
  problem: null,
};

/** Serves one payment request: from listening, through one sender, to a reply or the fallback. */
export class PayjoinReceiver {
  receipt = OFF;
  private server: Server | undefined;
  private readonly stopper = new AbortController();
  private work: Promise<void> = Promise.resolve();
  private taken = false;
  private fallbackTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly app: App,
    private readonly invoice: Invoice,
    private readonly waits: { signingSeconds: number; fallbackSeconds: number },
  ) {}

  get busy(): boolean {
    return this.receipt.state === 'listening' || this.receipt.state === 'signing';
  }

  open(server: Server, uri: string, port: number): void {
    this.server = server;
    this.update({ state: 'listening', walletId: this.invoice.walletId, uri, port });
  }

  /** One request at a time is checked, and none once an original has been taken. Nobody is left waiting. */
  receive(exchange: Exchange): void {
    if (this.taken || this.stopper.signal.aborted) {
      exchange.refuse('unavailable');
      return;
    }
    this.taken = true;
    this.work = this.serve(exchange).catch((error: unknown) => this.app.log.note('payjoin receiver failed', error));
  }

  /** A sender that is still waiting gets its answer, and its original is broadcast. */
  async stop(): Promise<void> {
    this.stopper.abort(
      new ReceiverError('unavailable', 'payjoin-stopped', 'The payjoin was stopped before it was signed.'),
    );
    await this.work;
    this.server?.close();
    if (this.receipt.state !== 'listening') return;
    this.server?.closeAllConnections();
    this.update(OFF);
  }

  async close(): Promise<void> {
    await this.stop();
    clearTimeout(this.fallbackTimer);
  }

  private update(change: Partial<PayjoinReceipt>): void {
    this.receipt = { ...this.receipt, ...change };
    this.app.emit({ type: 'changed', topic: 'payjoin' });
  }

  private refuse(exchange: Exchange, error: unknown): void {
    exchange.refuse(error instanceof ReceiverError ? error.answer : 'unavailable');
    this.app.log.note('payjoin refused', error);
    this.update({ problem: reportOf(error) });
  }

  private async serve(exchange: Exchange): Promise<void> {
    const deadline = Date.now() + this.waits.signingSeconds * 1000;
    let hungUp = false;
    const hangUp = (): void =>
      this.stopper.abort(new ReceiverError('unavailable', 'payjoin-abandoned', 'The sender stopped waiting.'));
    exchange.onHangUp(() => {
      hungUp = true;
    });
    let node: ChainSource;
    let original: Original<'foreign'>;
    try {
      node = await openSource(this.app, { patient: false });
      original = await admit(this.app, node, this.invoice, exchange.query, exchange.body);
    } catch (error) {
      // Anyone can send rubbish, and that must not close the door on the real sender.
      this.taken = false;
      return this.refuse(exchange, error);
    }

    if (hungUp) hangUp();
    exchange.onHangUp(hangUp);
    try {
      // In a transaction of its own, so that the mark stays whatever fails later.
      const unseen = checkUnseen(
        original,
        await this.app.store.write((writer) => markSeen(writer, original.outpoints)),
      );
      const { draft, paymentId } = await this.app.store.write((writer) =>
        join(this.app, writer, this.invoice, unseen, deadline),
      );
      this.update({ state: 'signing', paymentId, deadline, problem: null });
      const proposal = await signedProposal(this.app, draft, paymentId, deadline, this.stopper.signal);
      const waitMs = this.waits.fallbackSeconds * 1000;
      await postponeFallback(this.app, this.invoice.walletId, paymentId, Date.now() + waitMs);
      exchange.reply(psbtToBase64(proposal));
      this.update({ state: 'replied' });
      // If the payjoin went out meanwhile, the node refuses the original, which pays no higher a fee.
      this.fallbackTimer = setTimeout(() => void this.fallBack(node, original, 'replied'), waitMs);
    } catch (error) {
      this.refuse(exchange, error);
      await this.fallBack(node, original, 'failed');
    } finally {
      this.server?.close();
    }
  }

  private async fallBack(
    node: ChainSource,
    original: Original<'foreign'>,
    otherwise: 'replied' | 'failed',
  ): Promise<void> {
    try {
      await node.broadcast(fallbackOf(original));
    } catch (error) {
      this.app.log.note('payjoin fallback not broadcast', error);
      if (otherwise === 'failed') this.update({ state: 'failed', problem: reportOf(error) });
      return;
    }
    await afterFallback(this.app, this.invoice.walletId, this.receipt.paymentId).catch((error: unknown) =>
      this.app.log.note('payjoin not cleared away', error),
    );
    this.update({ state: 'fallback' });
  }
}
