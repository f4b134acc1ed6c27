import { CameraOff } from 'lucide-react';
import { type ReactElement, type ReactNode, useEffect, useRef, useState } from 'react';
import { t } from '../../language';
import { Button } from '../button';
import { SelectField } from '../choosers';
import { EmptyState } from '../feedback';

interface Trouble {
  title: string;
  advice: string;
}

const MISSING = { title: t('No camera was found'), advice: t('Plug one in and try again.') };
const DENIED = {
  title: t('Quorate may not use the camera'),
  advice: t("Allow it in your system's or browser's privacy settings, and try again."),
};
const BUSY = {
  title: t('The camera could not start'),
  advice: t('Close any other program that uses it, and try again.'),
};
const UNPLUGGED = { title: t('The camera stopped'), advice: t('Check its cable and try again.') };

function troubleOf(error: unknown): Trouble {
  const name = error instanceof Error ? error.name : '';
  if (name === 'NotAllowedError' || name === 'SecurityError') return DENIED;
  return name === 'NotReadableError' || name === 'AbortError' ? BUSY : MISSING;
}

/** Null while there is none to take, which lasts a moment longer than the video's `readyState` says. */
async function pictureOf(video: HTMLVideoElement): Promise<ImageBitmap | null> {
  try {
    return await createImageBitmap(video);
  } catch (error) {
    if (error instanceof DOMException && error.name === 'InvalidStateError') return null;
    throw error;
  }
}

const PAUSE_MS = 30;
/** Kept while the window is open, so that the choice is not asked again for each cosigner. */
let lastCameraId = '';

interface CameraProps {
  /** The next picture is taken once this resolves. */
  onPicture(picture: ImageBitmap): Promise<void>;
  /** Ways on without a camera. */
  otherwise: ReactNode;
}

export function Camera({ onPicture, otherwise }: CameraProps): ReactElement {
  const video = useRef<HTMLVideoElement>(null);
  const latestOnPicture = useRef(onPicture);
  latestOnPicture.current = onPicture;
  const [wantedId, setWantedId] = useState(lastCameraId);
  const [cameras, setCameras] = useState<{ all: MediaDeviceInfo[]; activeId: string }>({ all: [], activeId: '' });
  const [trouble, setTrouble] = useState<Trouble | null>(null);

  useEffect(() => {
    const element = video.current;
    if (trouble || !element) return;
    let stream: MediaStream | undefined;
    let stopped = false;
    const stop = (): void => {
      stopped = true;
      for (const track of stream?.getTracks() ?? []) track.stop();
    };

    const watch = async (): Promise<void> => {
      const deviceId = wantedId ? { exact: wantedId } : undefined;
      stream = await navigator.mediaDevices.getUserMedia({ video: { deviceId, width: 1280, height: 720 } });
      if (stopped) return stop();
      const [track] = stream.getVideoTracks();
      track?.addEventListener('ended', () => setTrouble(UNPLUGGED));
      element.srcObject = stream;
      // Cameras have names only once the user has allowed one.
      const all = (await navigator.mediaDevices.enumerateDevices()).filter(({ kind }) => kind === 'videoinput');
      setCameras({ all, activeId: track?.getSettings().deviceId ?? '' });
      while (!stopped) {
        const picture = await pictureOf(element);
        if (picture && !stopped) await latestOnPicture.current(picture);
        await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
      }
    };
    watch().catch((error: unknown) => !stopped && setTrouble(troubleOf(error)));
    return stop;
  }, [wantedId, trouble]);

  function choose(cameraId: string): void {
    lastCameraId = cameraId;
    setWantedId(cameraId);
    setTrouble(null);
  }

  if (trouble) {
    const actions = (
      <>
        <Button onClick={() => choose('')}>{t('Try again')}</Button>
        {otherwise}
      </>
    );
    return (
      <div role="alert">
        <EmptyState icon={CameraOff} title={trouble.title} action={actions}>
          {t('{advice} Or take a photo or a screenshot of the code, and use that.', { advice: trouble.advice })}
        </EmptyState>
      </div>
    );
  }
  return (
    <>
      <div className="qr-camera">
        <video ref={video} autoPlay muted playsInline aria-label={t('What the camera sees')} />
      </div>
      {cameras.all.length > 1 && (
        <SelectField
          label={t('Camera')}
          hideLabel
          value={cameras.activeId}
          options={cameras.all.map(({ deviceId, label }, index) => ({
            value: deviceId,
            label: label || t('Camera {index}', { index: index + 1 }),
          }))}
          onChange={choose}
        />
      )}
    </>
  );
}
