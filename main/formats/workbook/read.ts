import { RowList } from '../csv/rows';
import { Archive, badWorkbook } from './archive';
import type { Sheet } from './cells';
import { isCompoundFile } from './kind';
import { ODS_CONTENT, readOds } from './ods';
import { readXlsx, XLSX_WORKBOOK } from './xlsx';

/** The limits on rows and on inflated size hold for all sheets together. */
export function readWorkbook(bytes: Uint8Array): Sheet[] {
  if (isCompoundFile(bytes)) throw badWorkbook('This is an old Excel workbook (.xls), or one with a password.');
  const archive = new Archive(bytes);
  if (archive.has(XLSX_WORKBOOK)) return readXlsx(archive, new RowList());
  if (archive.has(ODS_CONTENT)) return readOds(archive, new RowList());
  throw badWorkbook('This is an archive or a document, and not a workbook that Quorate can read.');
}
