import { ArrowLeft, ChevronRight } from 'lucide-react';
import { Children, type ReactElement, type ReactNode, useEffect, useRef } from 'react';
import { navigate, type Route } from '../state/navigation';
import { Button } from './button';
import { type Term, Terms } from './terms';

type Gap = 1 | 2 | 3 | 4 | 5 | 6;

export function Stack({ gap = 4, children }: { gap?: Gap; children: ReactNode }): ReactElement {
  return <div className={`stack gap-${gap}`}>{children}</div>;
}

interface RowProps {
  gap?: Gap;
  justify?: 'between' | 'end' | 'center';
  align?: 'start' | 'end';
  wrap?: boolean;
  children: ReactNode;
}

export function Row({ gap = 2, justify, align, wrap, children }: RowProps): ReactElement {
  return (
    <div className={`row gap-${gap}`} data-justify={justify} data-align={align} data-wrap={wrap || undefined}>
      {children}
    </div>
  );
}

/** Side by side where there is room. */
export function Columns({ children }: { children: ReactNode }): ReactElement {
  return <div className="columns">{children}</div>;
}

interface HeadedProps {
  title?: ReactNode;
  description?: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
}

interface ScreenProps extends HeadedProps {
  back?: { label: string; to: Route };
  width?: 'narrow' | 'wide';
  terms?: readonly Term[];
}

export function Screen({ title, description, back, actions, width, terms, children }: ScreenProps): ReactElement {
  const heading = useRef<HTMLHeadingElement>(null);
  // The keyboard and a screen reader start at the top of a new screen, unless one of its fields asked for the focus.
  useEffect(() => {
    if (!document.activeElement?.closest('main, [role=dialog]')) heading.current?.focus();
  }, []);
  return (
    <div className="screen" data-width={width}>
      <header className="screen-header">
        <div className="grow">
          {back && (
            <Button variant="ghost" size="small" className="back" icon={ArrowLeft} onClick={() => navigate(back.to)}>
              {back.label}
            </Button>
          )}
          <h1 ref={heading} tabIndex={-1}>
            {title}
          </h1>
          {description && <div className="muted">{description}</div>}
          {terms && <Terms of={terms} />}
        </div>
        {actions && <Row wrap>{actions}</Row>}
      </header>
      {children}
    </div>
  );
}

export function Card({
  title,
  description,
  actions,
  flush,
  children,
}: HeadedProps & { flush?: boolean }): ReactElement {
  return (
    <section className="card">
      {(title || actions) && (
        <div className="card-header">
          <div className="grow">
            {title && <h2>{title}</h2>}
            {description && <div className="muted">{description}</div>}
          </div>
          {actions && <Row wrap>{actions}</Row>}
        </div>
      )}
      {Children.toArray(children).length > 0 && <div className={flush ? 'card-flush' : 'card-body'}>{children}</div>}
    </section>
  );
}

export function Facts({ items }: { items: [term: string, value: ReactNode][] }): ReactElement {
  return (
    <dl className="facts">
      {items.map(([term, value]) => (
        <div key={term}>
          <dt>{term}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

interface DisclosureProps {
  summary: ReactNode;
  open?: boolean;
  children: ReactNode;
}

export function Disclosure({ summary, open, children }: DisclosureProps): ReactElement {
  return (
    <details className="disclosure" open={open}>
      <summary>
        <ChevronRight aria-hidden />
        {summary}
      </summary>
      <Stack>{children}</Stack>
    </details>
  );
}

/** Numbered instructions. */
export function Steps({ items }: { items: readonly ReactNode[] }): ReactElement {
  return (
    <ol className="steps">
      {Children.map(items, (item) => (
        <li>
          <div className="grow">{item}</div>
        </li>
      ))}
    </ol>
  );
}
