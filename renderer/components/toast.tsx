import { CircleCheck, OctagonAlert } from 'lucide-react';
import type { ReactElement } from 'react';
import { plainText } from '../../shared/text';
import { sharedValue, useShared } from '../state/value';

interface Toast {
  message: string;
  tone: 'success' | 'danger';
}

const shown = sharedValue<Toast | null>(null);
let timer: ReturnType<typeof setTimeout> | undefined;

/** A passing word that something was done. What the user must act on belongs on the screen itself. */
export function toast(message: string, tone: Toast['tone'] = 'success'): void {
  shown.set({ message, tone });
  clearTimeout(timer);
  timer = setTimeout(clearToast, tone === 'danger' ? 9000 : 3500);
}

export function clearToast(): void {
  shown.set(null);
}

export function Toasts(): ReactElement {
  const current = useShared(shown);
  const Icon = current?.tone === 'danger' ? OctagonAlert : CircleCheck;
  return (
    <div className="toasts" aria-live="polite">
      {current && (
        <div className="toast">
          <Icon aria-hidden />
          {plainText(current.message)}
        </div>
      )}
    </div>
  );
}
