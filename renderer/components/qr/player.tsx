import { Download, Maximize2, Pause, Play, StepBack, StepForward } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import type { Animation } from '../../../shared/qr/protocols';
import { t } from '../../language';
import { useTask } from '../../state/action';
import { saveFile } from '../../state/files';
import { formatNumber } from '../../state/numbers';
import { IconButton } from '../button';
import { Dialog } from '../dialog';
import { ErrorNote } from '../feedback';
import { animationAsGif } from './gif';
import { QrCode } from './qr-code';

interface PlayerProps {
  animation: Animation;
  framesPerSecond: number;
  label: string;
  fileName: string;
}

function whereIn({ partCount, fountain }: Animation, position: number): string {
  if (partCount === 1) return t('One code');
  const spare = fountain && Math.floor(position / partCount) % 2 === 1;
  const place = { position: formatNumber((position % partCount) + 1), partCount: formatNumber(partCount) };
  return spare ? t('Spare {position} of {partCount}', place) : t('Part {position} of {partCount}', place);
}

export function Player({ animation, framesPerSecond, label, fileName }: PlayerProps): ReactElement {
  const [position, setPosition] = useState(0);
  const [paused, setPaused] = useState(false);
  const [enlarged, setEnlarged] = useState(false);
  const moves = animation.partCount > 1;
  const save = useTask(async () =>
    saveFile({ fileName: `${fileName}.gif`, bytes: await animationAsGif(animation, framesPerSecond) }),
  );

  useEffect(() => {
    if (paused || !moves) return;
    const timer = setInterval(() => setPosition((now) => now + 1), 1000 / framesPerSecond);
    return () => clearInterval(timer);
  }, [paused, moves, framesPerSecond]);

  function step(by: number): void {
    setPaused(true);
    setPosition((now) => (now + by < 0 ? animation.partCount - 1 : now + by));
  }

  const code = <QrCode text={animation.frameAt(position)} label={label} />;
  const transport = (
    <>
      {moves && (
        <>
          <IconButton size="small" icon={StepBack} label={t('Previous part')} onClick={() => step(-1)} />
          <IconButton
            size="small"
            icon={paused ? Play : Pause}
            label={paused ? t('Play') : t('Pause')}
            onClick={() => setPaused(!paused)}
          />
          <IconButton size="small" icon={StepForward} label={t('Next part')} onClick={() => step(1)} />
        </>
      )}
      <span className="qr-position grow">{whereIn(animation, position)}</span>
    </>
  );
  return (
    <div className="qr-player">
      {enlarged ? <div className="qr-code" /> : code}
      <div className="qr-controls">
        {transport}
        <IconButton size="small" icon={Maximize2} label={t('Full screen')} onClick={() => setEnlarged(true)} />
        <IconButton
          size="small"
          icon={Download}
          label={t('Save as an image')}
          busy={save.pending}
          onClick={() => void save.run()}
        />
      </div>
      <ErrorNote error={save.error} />
      {enlarged && (
        <Dialog title={label} size="full" onClose={() => setEnlarged(false)}>
          <div className="qr-enlarged">
            {code}
            <div className="qr-controls">{transport}</div>
          </div>
        </Dialog>
      )}
    </div>
  );
}
