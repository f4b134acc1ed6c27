import './setup.css';
import type { ReactElement, ReactNode } from 'react';
import { t } from '../../language';

const STEPS = [t('Rules'), t('Keys'), t('Check'), t('Make it safe')];

export function Stepper({ at }: { at: number }): ReactElement {
  return (
    <ol className="stepper" aria-label={t('Steps of set-up')}>
      {STEPS.map((title, index) => (
        <li key={title} data-reached={index <= at || undefined} aria-current={index === at ? 'step' : undefined}>
          {title}
        </li>
      ))}
    </ol>
  );
}

/** The way back and the way on, which stay in view on a long step. */
export function StepActions({ children }: { children: ReactNode }): ReactElement {
  return <div className="step-actions">{children}</div>;
}
