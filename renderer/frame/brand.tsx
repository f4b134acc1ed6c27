import type { ReactElement } from 'react';
import icon from '../icon.svg';

export function Brand(): ReactElement {
  return (
    <div className="brand">
      <img src={icon} alt="" />
      Quorate
    </div>
  );
}
