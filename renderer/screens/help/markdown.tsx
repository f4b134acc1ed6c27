import type { MarkedToken, Token } from 'marked';
import { Fragment, type ReactNode } from 'react';

interface MarkdownProps {
  tokens: readonly Token[];
  /** Null for a link that leads out of the manual, which is then shown as text. */
  follow(href: string): (() => void) | null;
}

/** Builds elements, so that no HTML is ever parsed. */
export function Markdown({ tokens, follow }: MarkdownProps): ReactNode {
  const inside = (inner: readonly Token[]): ReactNode => <Markdown tokens={inner} follow={follow} />;
  const keyed = <T,>(items: readonly T[], draw: (item: T) => ReactNode): ReactNode =>
    [...items.entries()].map(([at, item]) => <Fragment key={at}>{draw(item)}</Fragment>);

  return keyed(tokens as MarkedToken[], (token) => {
    switch (token.type) {
      case 'heading':
        return token.depth === 1 ? <h3>{inside(token.tokens)}</h3> : <h4>{inside(token.tokens)}</h4>;
      case 'paragraph':
        return <p>{inside(token.tokens)}</p>;
      case 'list': {
        const items = keyed(token.items, (item) => <li>{inside(item.tokens)}</li>);
        return token.ordered ? <ol start={token.start || 1}>{items}</ol> : <ul>{items}</ul>;
      }
      case 'table':
        return (
          <table className="table">
            <thead>
              <tr>{keyed(token.header, (cell) => (cell.text ? <th>{inside(cell.tokens)}</th> : <td />))}</tr>
            </thead>
            <tbody>
              {keyed(token.rows, (row) => (
                <tr>
                  {keyed(row, (cell) => (
                    <td>{inside(cell.tokens)}</td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        );
      case 'code':
        return <pre className="well mono">{token.text}</pre>;
      case 'codespan':
        return <code className="mono">{token.text}</code>;
      case 'strong':
        return <strong>{inside(token.tokens)}</strong>;
      case 'em':
        return <em>{inside(token.tokens)}</em>;
      case 'link': {
        const go = follow(token.href);
        if (!go) return inside(token.tokens);
        return (
          <button type="button" className="link" onClick={go}>
            {inside(token.tokens)}
          </button>
        );
      }
      case 'blockquote':
      case 'text':
        return token.tokens ? inside(token.tokens) : token.text;
      case 'escape':
        return token.text;
      default:
        return null;
    }
  });
}
