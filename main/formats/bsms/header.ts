import { QuorateError } from '../../../shared/errors';

export const BSMS_HEADER = 'BSMS 1.0';
const ANY_HEADER = /^[ \t"']{0,40}BSMS[ \t]+(\d{1,4}\.\d{1,4})/im;

export function hasBsmsHeader(text: string): boolean {
  return ANY_HEADER.test(text);
}

export function badRecord(problem: string): QuorateError {
  return new QuorateError('bad-bsms-record', `${problem} Ask for the BSMS file again.`);
}

/** The text from the line after the header. */
export function afterBsmsHeader(text: string): string {
  const header = ANY_HEADER.exec(text);
  if (!header) throw badRecord(`This file does not start with "${BSMS_HEADER}".`);
  if (header[1] !== '1.0') throw badRecord(`This record is BSMS ${header[1]}, and Quorate reads only version 1.0.`);
  return text.slice(header.index + header[0].length).replace(/^.*\n?/, '');
}
