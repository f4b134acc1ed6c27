import './help.css';
import { lexer } from 'marked';
import { type ReactElement, useState } from 'react';
import { Dialog, Facts, SelectField } from '../../components';
import { GLOSSARY } from '../../components/terms';
import { t } from '../../language';
import { Markdown } from './markdown';

const FILES = import.meta.glob<string>('../../../docs/*.md', { query: '?raw', import: 'default', eager: true });
const PAGES = new Map(Object.entries(FILES).map(([path, text]) => [path.replace(/.*\//, ''), text]));
const FIRST_PAGE = 'first-wallet.md';
const WORDS_PAGE = 'words';

const toTop = (article: HTMLElement | null): void => article?.closest('.scrolls')?.scrollTo(0, 0);

export default function Manual({ onClose }: { onClose(): void }): ReactElement {
  const [page, setPage] = useState(FIRST_PAGE);
  const titles = [...PAGES].map(([value, text]) => ({ value, label: /^# (.*)/.exec(text)?.[1] ?? value }));
  titles.sort(
    (a, b) => Number(b.value === FIRST_PAGE) - Number(a.value === FIRST_PAGE) || a.label.localeCompare(b.label),
  );
  const follow = (href: string): (() => void) | null => {
    const [file = ''] = href.split('#');
    return PAGES.has(file) ? () => setPage(file) : null;
  };
  return (
    <Dialog
      title={t('Manual')}
      description={t('It is part of the program, and needs no connection.')}
      size="wide"
      onClose={onClose}
    >
      <SelectField
        label={t('Page')}
        value={page}
        options={[{ value: WORDS_PAGE, label: t('Words explained') }, ...titles]}
        onChange={setPage}
      />
      {page === WORDS_PAGE ? (
        <Facts items={Object.values(GLOSSARY).map(({ question, answer }) => [question, answer])} />
      ) : (
        <article key={page} ref={toTop} className="manual" lang="en">
          <Markdown tokens={lexer(PAGES.get(page) ?? '')} follow={follow} />
        </article>
      )}
    </Dialog>
  );
}
