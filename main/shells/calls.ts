import { z } from 'zod';
import type { Reply } from '../../shared/api';
import { QuorateError, reportOf } from '../../shared/errors';
import type { Application } from '../services/application';

const requestSchema = z.strictObject({ callId: z.string().max(100), method: z.string().max(100), input: z.unknown() });

/** Answers a page's calls, which are not trusted even to be well formed, and keeps each one cancellable. */
export class PageCalls {
  private readonly running = new Map<unknown, AbortController>();

  constructor(private readonly application: Application) {}

  async answer(request: unknown): Promise<Reply> {
    const parsed = requestSchema.safeParse(request);
    if (!parsed.success)
      return refusal(new QuorateError('bad-request', 'This is not a call that Quorate understands.'));
    const { callId, method, input } = parsed.data;
    const controller = new AbortController();
    this.running.set(callId, controller);
    try {
      const value = await this.application.callUnchecked(method, input, {
        signal: controller.signal,
        progress: (progress) => this.application.app.emit({ type: 'progress', callId, progress }),
      });
      return { ok: true, value };
    } catch (error) {
      return refusal(error);
    } finally {
      this.running.delete(callId);
    }
  }

  cancel(callId: unknown): void {
    this.running.get(callId)?.abort();
  }
}

export function refusal(error: unknown): Reply {
  return { ok: false, error: reportOf(error) };
}
