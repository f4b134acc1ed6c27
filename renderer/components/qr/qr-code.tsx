import { type ReactElement, useMemo } from 'react';
import { QuorateError } from '../../../shared/errors';
import { qrMatrix, qrPath } from '../../../shared/qr/matrix';
import { ErrorNote } from '../feedback';
import { attempt } from './attempt';

interface QrCodeProps {
  text: string;
  label: string;
  /** In pixels. With none, it fills its container. */
  size?: number;
}

/** Always dark on white, whatever the theme: many devices cannot read an inverted code. */
export function QrCode({ text, label, size }: QrCodeProps): ReactElement {
  const matrix = useMemo(() => attempt(() => qrMatrix(text)), [text]);
  if (matrix instanceof QuorateError) return <ErrorNote error={matrix} />;
  return (
    <svg
      className="qr-code"
      role="img"
      aria-label={label}
      viewBox={`0 0 ${matrix.length} ${matrix.length}`}
      shapeRendering="crispEdges"
      style={{ width: size }}
    >
      <path d={qrPath(matrix)} />
    </svg>
  );
}
