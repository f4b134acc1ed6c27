import type { ReactElement } from 'react';
import { SelectField } from '../../components';
import { language, t } from '../../language';
import { languagePreference } from '../../state/preferences';

/** Each is named in itself, so that someone who is lost in another finds it. */
const LANGUAGES = [
  { value: 'system', label: t('Like the system') },
  { value: 'en', label: 'English' },
  { value: 'de', label: 'Deutsch (maschinell übersetzt)' },
  { value: 'es', label: 'Español (traducción automática)' },
] as const;

export function LanguageField(): ReactElement {
  const caution = t(
    'A language model made this translation, and no person has checked it. The manual and some errors stay in English.',
  );
  return (
    <SelectField
      label={t('Language')}
      hint={language !== 'en' && caution}
      value={languagePreference.get()}
      options={LANGUAGES}
      onChange={languagePreference.set}
    />
  );
}
