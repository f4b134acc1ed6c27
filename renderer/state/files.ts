import type { OutFile } from '../../shared/api/define';
import { checkSize } from '../../shared/limits';

export function bytesText(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes);
}

/** Saves through a download, for which the desktop app shows the system's dialog. */
export function saveFile({ fileName, bytes }: OutFile): void {
  const url = URL.createObjectURL(new Blob([bytes.slice()], { type: 'application/octet-stream' }));
  const link = document.createElement('a');
  link.href = url;
  link.download = fileName;
  link.click();
  // The dialog may stay open for a while before the bytes are read.
  setTimeout(() => URL.revokeObjectURL(url), 600_000);
}

export async function readAnyFile(file: File): Promise<OutFile> {
  return { fileName: file.name, bytes: new Uint8Array(await file.arrayBuffer()) };
}

/** Refuses what is past the largest limit before it is read into memory; main applies the limit for its kind. */
export async function readFile(file: File): Promise<OutFile> {
  checkSize('table', file.size);
  return readAnyFile(file);
}

export function chooseFiles(accept = '', several = false): Promise<File[]> {
  return new Promise((resolve) => {
    const input = document.createElement('input');
    input.type = 'file';
    input.accept = accept;
    input.multiple = several;
    input.addEventListener('change', () => resolve([...(input.files ?? [])]));
    input.addEventListener('cancel', () => resolve([]));
    input.click();
  });
}

export async function chooseFile(accept = ''): Promise<File | null> {
  return (await chooseFiles(accept))[0] ?? null;
}
