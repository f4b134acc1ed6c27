import { bufferOf, type Content } from '../content';

const magicOf = (content: Content): string => bufferOf(content.slice(0, 4)).toString('hex', 0, 4);

/** Excel's format before 2007, in which it also wraps a workbook that has a password. */
export const isCompoundFile = (content: Content): boolean => magicOf(content) === 'd0cf11e0';
export const isArchive = (content: Content): boolean => magicOf(content) === '504b0304' || isCompoundFile(content);

/** A zip file lists its parts' names in the clear. */
export function looksLikeWorkbook(content: Content): boolean {
  if (!isArchive(content)) return false;
  const bytes = bufferOf(content);
  return isCompoundFile(content) || bytes.includes('xl/workbook') || bytes.includes('opendocument.spreadsheet');
}
