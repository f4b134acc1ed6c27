import './setup.css';
import type { ReactElement, ReactNode } from 'react';

const STEPS = ['Rules', 'Keys', 'Check', 'Make it safe'];

export function Stepper({ at }: { at: number }): ReactElement {
  return (
    <ol className="stepper" aria-label="Steps of set-up">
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
