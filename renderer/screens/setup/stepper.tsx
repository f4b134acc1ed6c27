import './setup.css';
import type { ReactElement } from 'react';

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
