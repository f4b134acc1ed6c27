import { keepPreviousData, useQueries, useQuery } from '@tanstack/react-query';
import { useVirtualizer } from '@tanstack/react-virtual';
import { type ReactElement, type ReactNode, useEffect, useLayoutEffect, useRef, useState } from 'react';
import type { InputOf, MethodName, ResultOf } from '../../shared/api';
import type { QuorateError } from '../../shared/errors';
import { call } from '../state/api';
import { ErrorNote } from './feedback';
import { Waiting } from './progress';

const PAGE_ROWS = 100;

type PagedMethod = { [Name in MethodName]: ResultOf<Name> extends { total: number } ? Name : never }[MethodName];

export interface Pages<Row, Result = unknown> {
  /** Undefined until the first page has come. */
  total: number | undefined;
  first: Result | undefined;
  error: QuorateError | null;
  rowAt(index: number): Row | undefined;
  /** Says which rows are in view, so that their pages are fetched. */
  show(firstIndex: number, lastIndex: number): void;
}

export function usePages<Name extends PagedMethod, Row>(
  method: Name,
  input: InputOf<Name>,
  pick: (result: ResultOf<Name>) => Row[],
): Pages<Row, ResultOf<Name>> {
  const [fromPage, setFromPage] = useState(0);
  const [toPage, setToPage] = useState(0);
  const pageQuery = (page: number): { queryKey: unknown[]; queryFn(): Promise<ResultOf<Name>> } => {
    const paged = { ...input, offset: page * PAGE_ROWS, limit: PAGE_ROWS };
    return { queryKey: [method, paged], queryFn: () => call(method, paged) };
  };
  const first = useQuery<ResultOf<Name>, QuorateError>({ ...pageQuery(0), placeholderData: keepPreviousData });
  const inView = useQueries({
    queries: Array.from({ length: toPage - fromPage + 1 }, (_, step) => pageQuery(fromPage + step)),
  });
  return {
    total: (first.data as { total: number } | undefined)?.total,
    first: first.data,
    error: first.error,
    rowAt(index) {
      const page = Math.floor(index / PAGE_ROWS);
      const result = page === 0 ? first.data : inView[page - fromPage]?.data;
      return result && pick(result)[index % PAGE_ROWS];
    },
    show(firstIndex, lastIndex) {
      setFromPage(Math.floor(firstIndex / PAGE_ROWS));
      setToPage(Math.floor(lastIndex / PAGE_ROWS));
    },
  };
}

interface PagedListProps<Row> {
  label: string;
  pages: Pages<Row>;
  rowHeight: number;
  renderRow(row: Row, index: number): ReactNode;
}

/** Draws only the rows in view. It scrolls with its screen or dialog, so that there is one scroll bar. */
export function PagedList<Row>({ label, pages, rowHeight, renderRow }: PagedListProps<Row>): ReactElement {
  const holder = useRef<HTMLDivElement>(null);
  const [scroller, setScroller] = useState<Element | null>(null);
  const [top, setTop] = useState(0);

  // What stands above the list may change height at any render.
  useLayoutEffect(() => {
    const found = holder.current?.closest('.scrolls');
    if (!found || !holder.current) return;
    setScroller(found);
    setTop(
      Math.round(holder.current.getBoundingClientRect().top - found.getBoundingClientRect().top + found.scrollTop),
    );
  });

  const virtualizer = useVirtualizer({
    count: pages.total ?? 0,
    getScrollElement: () => scroller,
    initialOffset: () => scroller?.scrollTop ?? 0,
    estimateSize: () => rowHeight,
    scrollMargin: top,
    overscan: 3,
    // Drawing inside the scroll event would join the rows' work to that frame's.
    useFlushSync: false,
  });
  const items = virtualizer.getVirtualItems();
  useEffect(() => pages.show(items[0]?.index ?? 0, items.at(-1)?.index ?? 0));

  return (
    <div ref={holder}>
      <ErrorNote error={pages.error} />
      {pages.total === undefined && !pages.error && <Waiting />}
      <ul className="list paged" aria-label={label} style={{ height: (pages.total ?? 0) * rowHeight }}>
        {items.map(({ index }) => {
          const row = pages.rowAt(index);
          return (
            <li
              key={index}
              aria-posinset={index + 1}
              aria-setsize={pages.total}
              style={{ height: rowHeight, top: index * rowHeight }}
            >
              {row === undefined ? <div className="skeleton" /> : renderRow(row, index)}
            </li>
          );
        })}
      </ul>
    </div>
  );
}
