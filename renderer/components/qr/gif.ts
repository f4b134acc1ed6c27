import { GifWriter } from 'omggif';
import { qrMatrix } from '../../../shared/qr/matrix';
import type { Animation } from '../../../shared/qr/protocols';

const PIXELS_PER_MODULE = 5;
const WHITE_AND_BLACK = [0xffffff, 0x000000];

const nextTurn = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));

/** A looping GIF, which every phone and mail program plays. */
export async function animationAsGif(animation: Animation, framesPerSecond: number): Promise<Uint8Array> {
  const matrices: boolean[][][] = [];
  for (let position = 0; position < animation.partCount; position++) {
    matrices.push(qrMatrix(animation.frameAt(position)));
    await nextTurn();
  }
  const modules = matrices.reduce((most, matrix) => Math.max(most, matrix.length), 0);
  const side = modules * PIXELS_PER_MODULE;
  // Room for one frame, which is taken out before the next is written.
  const buffer = new Uint8Array(side * side + 1024);
  const writer = new GifWriter(buffer, side, side, { palette: WHITE_AND_BLACK, loop: 0 });
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  for (const matrix of matrices) {
    const margin = (modules - matrix.length) / 2;
    const moduleAt = (pixel: number): number => Math.floor(pixel / PIXELS_PER_MODULE) - margin;
    const pixels = new Array<number>(side * side);
    for (let at = 0; at < pixels.length; at++) {
      pixels[at] = matrix[moduleAt(Math.floor(at / side))]?.[moduleAt(at % side)] ? 1 : 0;
    }
    const end = writer.addFrame(0, 0, side, side, pixels, { delay: Math.round(100 / framesPerSecond) });
    chunks.push(buffer.slice(0, end));
    writer.setOutputBufferPosition(0);
    await nextTurn();
  }
  chunks.push(buffer.slice(0, writer.end()));
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}
