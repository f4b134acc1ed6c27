import { setupDraft, type setupMethods } from '../../../shared/api/setup';
import { collection, GLOBAL } from '../../store/records';
import type { Handlers } from '../context';

const DRAFTS = collection('setup-draft', setupDraft);
const ONLY = 'draft';

export const setupHandlers: Handlers<typeof setupMethods> = {
  'setup.get': async (app) => ({ draft: (await app.store.read((reader) => reader.get(DRAFTS, GLOBAL, ONLY))) ?? null }),
  async 'setup.save'(app, { draft }) {
    await app.store.write((writer) =>
      draft ? writer.put(DRAFTS, GLOBAL, ONLY, draft) : writer.delete(DRAFTS, GLOBAL, ONLY),
    );
    return {};
  },
};
