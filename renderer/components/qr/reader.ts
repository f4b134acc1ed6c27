import { must, QuorateError } from '../../../shared/errors';
import { said, t } from '../../language';
import type { ScanInput, ScanReply } from './messages';

const BROKEN: ScanReply = {
  bytes: null,
  progress: null,
  problem: { code: 'scanner-failed', message: t('The QR reader could not start. Use a file instead.') },
};

/** One scan. What it is given adds up, so a camera's frames can be finished from an image or a paste. */
export class Reader {
  private readonly worker = new Worker(new URL('./reader.worker.ts', import.meta.url), { type: 'module' });
  /** The worker answers in the order asked. */
  private readonly waiting: ((reply: ScanReply) => void)[] = [];
  private closed = false;

  constructor() {
    this.worker.addEventListener('message', ({ data }: MessageEvent<ScanReply>) => this.waiting.shift()?.(data));
    this.worker.addEventListener('error', () => this.close());
  }

  read(input: ScanInput): Promise<ScanReply> {
    if (this.closed) return Promise.resolve(BROKEN);
    return new Promise((resolve) => {
      this.waiting.push(resolve);
      this.worker.postMessage(input, 'picture' in input ? [input.picture] : []);
    });
  }

  close(): void {
    this.closed = true;
    this.worker.terminate();
    for (const resolve of this.waiting.splice(0)) resolve(BROKEN);
  }
}

/** The file in a still or animated image of a QR code. */
export async function scanImage(image: Blob): Promise<Uint8Array> {
  const reader = new Reader();
  try {
    const { bytes, problem } = await reader.read({ file: new Uint8Array(await image.arrayBuffer()) });
    if (bytes) return bytes;
    throw new QuorateError(must(problem).code, said(must(problem).message));
  } finally {
    reader.close();
  }
}
