import type { ScriptType } from '../../../shared/policy';
import { t } from '../../language';

export const SCRIPT_TYPE_WORDS: Record<ScriptType, { label: string; description: string }> = {
  p2wsh: {
    label: t('Native SegWit (P2WSH)'),
    description: t('Recommended: low fees, and the most devices support it.'),
  },
  'p2sh-p2wsh': {
    label: t('Nested SegWit (P2SH-P2WSH)'),
    description: t('For old services that cannot pay newer addresses.'),
  },
  p2sh: { label: t('Legacy (P2SH)'), description: t('The highest fees. Only to match an old set-up.') },
  p2tr: {
    label: t('Taproot (P2TR)'),
    description: t('A payment reveals only the rule that it uses. Fewer devices support it.'),
  },
};
