import { useEffect, useState } from 'react';
import type { OutFile } from '../../../shared/api/define';
import { bridge } from '../../bridge';
import { pasted } from '../../components/content-input';
import { call } from '../../state/api';

/** A dialog is a task of its own, and has its own place for a file if it wants one. */
function dialogIsOpen(): boolean {
  return document.querySelector('[role=dialog]') !== null;
}

function carriesFiles(event: DragEvent): boolean {
  return event.dataTransfer?.types.includes('Files') ?? false;
}

/** Passes on what is dropped or pasted anywhere that does not take it itself. True while a file is held over the window. */
export function useDropAndPaste(take: (arrivals: (File | OutFile)[]) => void): boolean {
  const [hovering, setHovering] = useState(false);
  useEffect(() => {
    const dragOver = (event: DragEvent): void => {
      if (!carriesFiles(event)) return;
      setHovering(!event.defaultPrevented && !dialogIsOpen());
      event.preventDefault();
    };
    const dragLeave = (event: DragEvent): void => {
      if (event.relatedTarget === null) setHovering(false);
    };
    const drop = (event: DragEvent): void => {
      setHovering(false);
      const files = [...(event.dataTransfer?.files ?? [])];
      if (files.length === 0 || event.defaultPrevented) return;
      event.preventDefault();
      if (!dialogIsOpen()) take(files);
    };
    const paste = (event: ClipboardEvent): void => {
      const inField = event.target instanceof Element && event.target.closest('input, textarea');
      if (inField || event.defaultPrevented || dialogIsOpen()) return;
      const files = [...(event.clipboardData?.files ?? [])];
      const text = event.clipboardData?.getData('text/plain').trim();
      if (files.length > 0) take(files);
      else if (text) take([pasted(text)]);
    };
    const listening = new AbortController();
    addEventListener('dragover', dragOver, { signal: listening.signal });
    addEventListener('dragleave', dragLeave, { signal: listening.signal });
    addEventListener('drop', drop, { signal: listening.signal });
    addEventListener('paste', paste, { signal: listening.signal });
    return () => listening.abort();
  }, [take]);
  return hovering;
}

/** Files and `bitcoin:` links that the system handed over, also while the store was locked. */
export function useOpenedBySystem(take: (files: OutFile[]) => void): void {
  useEffect(() => {
    const collect = (): void => {
      call('session.takeOpened', {}).then(({ opened }) => take(opened), console.warn);
    };
    collect();
    return bridge.subscribe((event) => event.type === 'opened' && collect());
  }, [take]);
}
