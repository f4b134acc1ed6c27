import { QuorateError } from '../../shared/errors';

/** Whether the fault lies with the source of chain data or the way to it, so that work which can do without may go on. */
export function isNodeProblem(error: unknown): error is QuorateError {
  return error instanceof QuorateError && (error.code.startsWith('node-') || error.code === 'wrong-network');
}
