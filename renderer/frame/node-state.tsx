import type { ReactElement } from 'react';
import { describeNode, useNodeStatus } from '../screens/node/status';
import { navigate } from '../state/navigation';

export function NodeState({ current }: { current: boolean }): ReactElement {
  const { title, detail, tone } = describeNode(useNodeStatus().data);
  return (
    <button
      type="button"
      className="side-link side-node"
      aria-current={current ? 'page' : undefined}
      onClick={() => navigate({ screen: 'node' })}
    >
      <span className={`dot tone-${tone}`} />
      <span className="grow">
        {title} <span className="choice-text truncate">{detail}</span>
      </span>
    </button>
  );
}
