import { type ReactElement, type ReactNode, useMemo, useState } from 'react';
import type { Device } from '../../../shared/devices';
import { QuorateError } from '../../../shared/errors';
import { animate } from '../../../shared/qr/encode';
import {
  type Animation,
  CAPACITY,
  type QrContentKind,
  type QrDensity,
  type QrProtocol,
} from '../../../shared/qr/protocols';
import { asText } from '../../../shared/qr/specter';
import { t } from '../../language';
import { Segmented, SelectField, Slider } from '../choosers';
import { Callout, ErrorNote } from '../feedback';
import { Disclosure, Stack } from '../layout';
import { attempt } from './attempt';
import { Player } from './player';

type Format = QrProtocol | 'text';

interface AnimatedQrProps {
  bytes: Uint8Array;
  kind: QrContentKind;
  /** The first choice. `text` is one plain code, where the content fits in one. */
  protocol?: Format;
  /** The reader, whose usual density and limits then hold. */
  device?: Device;
  label: string;
  /** Of the saved image, with no extension. */
  fileName: string;
  /** Instructions, shown beside the code. */
  children?: ReactNode;
}

const FORMATS = [
  { value: 'ur', label: t('UR (most devices)') },
  { value: 'bbqr', label: t('BBQr (Coldcard Q, Krux)') },
  { value: 'specter', label: t('Specter') },
  { value: 'text', label: t('One plain code') },
] as const;

const DENSITIES = [
  { value: 'low', label: t('Low') },
  { value: 'medium', label: t('Medium') },
  { value: 'high', label: t('High') },
] as const;

/** Longer than anyone holds a device still. */
const TIRING_SECONDS = 90;

export function AnimatedQr({
  bytes,
  kind,
  protocol = 'ur',
  device,
  label,
  fileName,
  children,
}: AnimatedQrProps): ReactElement {
  const [chosen, setChosen] = useState<Format | null>(null);
  const [density, setDensity] = useState<QrDensity>(device?.density ?? 'medium');
  const [framesPerSecond, setFramesPerSecond] = useState(4);

  const fitsPlain = (kind === 'text' || kind === 'json') && bytes.length <= CAPACITY.high.bytes;
  const format = chosen ?? (protocol === 'text' && !fitsPlain ? 'ur' : protocol);
  const animation = useMemo(
    () =>
      attempt((): Animation => {
        if (format !== 'text') return animate(bytes, { protocol: format, kind, density, device });
        const text = asText(bytes, kind);
        return { partCount: 1, fountain: false, frameAt: () => text };
      }),
    [bytes, kind, format, density, device],
  );

  const seconds = animation instanceof QuorateError ? 0 : animation.partCount / framesPerSecond;

  const settings = (
    <Stack gap={3}>
      <SelectField<Format>
        label={t('Format')}
        value={format}
        options={FORMATS.filter(({ value }) => value !== 'text' || fitsPlain)}
        onChange={setChosen}
      />
      {format !== 'text' && (
        <>
          <Segmented<QrDensity>
            label={t('Density')}
            hint={t('Low has larger squares, which are easier to read, and more parts.')}
            value={density}
            options={DENSITIES}
            onChange={setDensity}
          />
          <Slider
            label={t('Speed')}
            min={1}
            max={10}
            value={framesPerSecond}
            valueText={t('{framesPerSecond, plural, one {# part} other {# parts}} a second', { framesPerSecond })}
            onChange={setFramesPerSecond}
          />
        </>
      )}
    </Stack>
  );
  return (
    <div className="qr-layout">
      {animation instanceof QuorateError ? (
        <ErrorNote error={animation} />
      ) : (
        <Player key={`${format} ${density}`} {...{ animation, framesPerSecond, label, fileName }} />
      )}
      <Stack>
        {seconds > TIRING_SECONDS && (
          <Callout tone="warn">
            {t('This takes about {seconds, plural, one {# minute} other {# minutes}} to scan. A file is quicker.', {
              seconds: Math.round(seconds / 60),
            })}
          </Callout>
        )}
        {children}
        {children ? <Disclosure summary={t('Hard to scan? Adjust the code')}>{settings}</Disclosure> : settings}
      </Stack>
    </div>
  );
}
