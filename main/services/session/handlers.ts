import { z } from 'zod';
import { MIN_PASSWORD_LENGTH, type SessionState, type sessionMethods } from '../../../shared/api/session';
import { QuorateError } from '../../../shared/errors';
import { isoDay } from '../../../shared/words';
import { collection, GLOBAL } from '../../store/records';
import type { Handlers } from '../context';
import { writeIdleMinutes } from './idle';
import { passwordFindings } from './password-strength';
import type { Session } from './session';

const LAST_BACKUP = collection('last-backup', z.number());

/** A script may keep its store on a disk that is encrypted already, so the CLI only warns of a short password. */
function checkNewPassword(session: Session, password: string): void {
  if (password === '')
    throw new QuorateError('weak-password', 'The password is empty. Choose one: a few unrelated words work well.');
  if (session.host.shell !== 'cli' && [...password].length < MIN_PASSWORD_LENGTH) {
    throw new QuorateError(
      'weak-password',
      `Choose a password of at least ${MIN_PASSWORD_LENGTH} characters. A few unrelated words work well.`,
    );
  }
}

async function after(session: Session, change: Promise<void>): Promise<SessionState> {
  await change;
  return session.state();
}

export const sessionHandlers: Handlers<typeof sessionMethods, Session> = {
  'session.state': (session) => session.state(),
  'session.useNetwork': (session, { network }) => after(session, session.useNetwork(network)),
  'session.unlock': (session, { password }) => after(session, session.unlock(password)),
  'session.lock': (session) => after(session, session.lock()),
  'session.restore': (session, { content, password }) => after(session, session.restore(content, password)),
  'session.ratePassword': async (_, { password }, { signal }) => ({
    findings: await passwordFindings(password, signal),
  }),
  async 'session.create'(session, { password }) {
    checkNewPassword(session, password);
    return after(session, session.create(password));
  },
  async 'session.changePassword'(session, { current, next }) {
    if (session.practice)
      throw new QuorateError('practice-only', 'Practice has no password. Leave practice to change your own.');
    checkNewPassword(session, next);
    await session.store.changePassword(current, next);
    return {};
  },
  async 'session.setIdleLock'(session, { minutes }) {
    await writeIdleMinutes(session.store, minutes);
    return after(session, session.watchIdleness());
  },
  async 'session.touch'(session) {
    session.idle.touch();
    return {};
  },
  'session.takeOpened': async (session) => ({ opened: session.opened.splice(0) }),
  async 'session.backup'(session) {
    const day = isoDay(Date.now());
    const bytes = await session.store.backup();
    // A full disk must not stand in the way of a backup.
    await session.store
      .write((writer) => writer.put(LAST_BACKUP, GLOBAL, '', Date.now()))
      .catch((error: unknown) => session.log.note('noting the backup failed', error));
    return { fileName: `quorate-${session.network}-${day}.backup`, bytes };
  },
  'session.lastBackup': async (session) => ({
    at: (await session.store.read((reader) => reader.get(LAST_BACKUP, GLOBAL, ''))) ?? null,
  }),
};
