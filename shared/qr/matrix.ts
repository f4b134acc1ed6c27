import { encodeQR } from 'qr';
import { QuorateError } from '../errors';

export type Correction = 'low' | 'medium';

/** The blank margin that the standard asks for, in modules. */
const QUIET_ZONE = 4;

/** Rows of modules, true where dark, with the quiet zone around them. */
export function qrMatrix(text: string, correction: Correction = 'low'): boolean[][] {
  try {
    return encodeQR(text, 'raw', { ecc: correction, border: QUIET_ZONE });
  } catch (error) {
    throw new QuorateError('qr-too-long', 'This is too long for one QR code. Use an animated code or a file.', {
      cause: error,
    });
  }
}

/** The dark modules as SVG path data, one unit to a module. */
export function qrPath(matrix: boolean[][]): string {
  let path = '';
  for (const [y, row] of matrix.entries()) {
    for (let x = row.indexOf(true); x >= 0; ) {
      const end = row.indexOf(false, x);
      path += `M${x} ${y}h${end - x}v1h${x - end}z`;
      x = row.indexOf(true, end);
    }
  }
  return path;
}

/** A self-contained image, to be sized with CSS. */
export function qrSvg(text: string, correction: Correction = 'low'): string {
  const matrix = qrMatrix(text, correction);
  const size = matrix.length;
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${size} ${size}" shape-rendering="crispEdges">` +
    `<path fill="#fff" d="M0 0h${size}v${size}H0z"/><path d="${qrPath(matrix)}"/></svg>`
  );
}
