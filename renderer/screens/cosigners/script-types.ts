import type { ScriptType } from '../../../shared/policy';

export const SCRIPT_TYPE_WORDS: Record<ScriptType, { label: string; description: string }> = {
  p2wsh: { label: 'Native SegWit (P2WSH)', description: 'Recommended: low fees, and the most devices support it.' },
  'p2sh-p2wsh': {
    label: 'Nested SegWit (P2SH-P2WSH)',
    description: 'For old services that cannot pay newer addresses.',
  },
  p2sh: { label: 'Legacy (P2SH)', description: 'The highest fees. Only to match an old set-up.' },
  p2tr: {
    label: 'Taproot (P2TR)',
    description: 'A payment reveals only the rule that it uses. Fewer devices support it.',
  },
};
