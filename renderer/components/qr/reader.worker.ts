/** Finds codes in pictures and joins their frames, away from the thread that draws the window. */
import { prepareZXingModule, readBarcodes } from 'zxing-wasm/reader';
import wasmUrl from 'zxing-wasm/reader/zxing_reader.wasm?url';
import { must, QuorateError, reportOf } from '../../../shared/errors';
import { FrameScanner, framesOf, type ScanResult } from '../../../shared/qr/scanner';
import { imageType } from './image-type';
import type { ScanInput, ScanReply } from './messages';

// Left to itself, the library would fetch its WebAssembly from a CDN.
prepareZXingModule({ overrides: { locateFile: () => wasmUrl } });

/** A larger picture is scaled down, which bounds the memory that one image can claim. */
const MAX_SIDE = 4000;

const scanner = new FrameScanner();
const canvas = new OffscreenCanvas(1, 1);
const context = must(canvas.getContext('2d', { willReadFrequently: true }));

async function codesIn(picture: ImageBitmap | VideoFrame): Promise<string[]> {
  const [width, height] =
    picture instanceof ImageBitmap ? [picture.width, picture.height] : [picture.displayWidth, picture.displayHeight];
  const scale = Math.min(1, MAX_SIDE / Math.max(width, height));
  canvas.width = Math.ceil(width * scale);
  canvas.height = Math.ceil(height * scale);
  // A transparent background would read as black.
  context.fillStyle = '#fff';
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(picture, 0, 0, canvas.width, canvas.height);
  picture.close();
  const found = await readBarcodes(context.getImageData(0, 0, canvas.width, canvas.height), { formats: ['QRCode'] });
  return found.filter((code) => code.isValid).map((code) => new TextDecoder().decode(code.bytes));
}

async function* picturesIn(data: Uint8Array, type: string): AsyncGenerator<ImageBitmap | VideoFrame> {
  try {
    // Some browsers give only the first picture of an animation.
    if (typeof ImageDecoder === 'undefined') return yield await createImageBitmap(new Blob([data.slice()], { type }));
    const decoder = new ImageDecoder({ data, type, preferAnimation: true });
    try {
      await Promise.all([decoder.tracks.ready, decoder.completed]);
      for (let frameIndex = 0; frameIndex < (decoder.tracks.selectedTrack?.frameCount ?? 1); frameIndex++) {
        yield (await decoder.decode({ frameIndex })).image;
      }
    } finally {
      decoder.close();
    }
  } catch (cause) {
    throw new QuorateError('bad-image', 'This image is damaged. Save it again as PNG, GIF, JPEG or WebP.', { cause });
  }
}

async function readFile(file: Uint8Array): Promise<ScanResult | null> {
  const type = imageType(file);
  if (!type) return scanner.add(framesOf(new TextDecoder().decode(file)));
  for await (const picture of picturesIn(file, type)) {
    const result = scanner.add(await codesIn(picture));
    if (result) return result;
  }
  return null;
}

async function answer(input: ScanInput): Promise<ScanReply> {
  scanner.problem = null;
  if ('picture' in input) {
    const result = scanner.add(await codesIn(input.picture));
    const problem = scanner.problem && reportOf(scanner.problem);
    return { bytes: result?.bytes ?? null, progress: scanner.progress(), problem };
  }
  const result = 'text' in input ? scanner.add(framesOf(input.text)) : await readFile(input.file);
  if (result) return { bytes: result.bytes, progress: null, problem: null };
  return { bytes: null, progress: scanner.progress(), problem: reportOf(scanner.failure()) };
}

let queue = Promise.resolve();
addEventListener('message', ({ data }: MessageEvent<ScanInput>) => {
  queue = queue
    .then(() => answer(data))
    .catch((error: unknown): ScanReply => ({ bytes: null, progress: scanner.progress(), problem: reportOf(error) }))
    .then((reply) => postMessage(reply));
});
