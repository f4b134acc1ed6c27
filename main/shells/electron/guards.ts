import { chmod } from 'node:fs/promises';
import { app, protocol, session } from 'electron';
import { QuorateError } from '../../../shared/errors';
import { readPage } from '../pages';

export const PAGE_URL = 'app://quorate/';

export const isOurs = (url: string | undefined): boolean => url?.startsWith(PAGE_URL) === true;

/** An AppImage's launcher turns the sandbox off by itself where the system forbids it. For root there never is one. */
function checkSandbox(): void {
  if (!app.isPackaged || !app.commandLine.hasSwitch('no-sandbox') || process.getuid?.() === 0) return;
  throw new QuorateError(
    'no-sandbox',
    'Quorate does not run without its sandbox, and was started with --no-sandbox. An AppImage is started that way where the system forbids user namespaces. Install the deb package instead.',
  );
}

/** Call before the app is ready. */
export function prepareGuards(): void {
  checkSandbox();
  // Chromium knows nothing of the user's proxy and needs no network, so it resolves no address and looks for no proxy.
  app.commandLine.appendSwitch('host-resolver-rules', 'MAP * ~NOTFOUND');
  for (const name of ['no-proxy-server', 'disable-background-networking', 'disable-component-update'])
    app.commandLine.appendSwitch(name);
  // "Secure" is what lets the page use the camera and the clipboard.
  protocol.registerSchemesAsPrivileged([
    { scheme: 'app', privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ]);
  app.on('session-created', (created) => {
    // The spelling checker would download its dictionaries.
    created.setSpellCheckerEnabled(false);
    created.setSpellCheckerLanguages([]);
  });
  app.on('web-contents-created', (_, contents) => {
    // Another page in this window would be given the bridge.
    contents.on('will-navigate', (event) => event.preventDefault());
    contents.on('will-attach-webview', (event) => event.preventDefault());
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
    // WebRTC is a way out that a content security policy does not cover.
    contents.setWebRTCIPHandlingPolicy('disable_non_proxied_udp');
  });
}

const isHarmless = (permission: string): boolean =>
  ['clipboard-read', 'clipboard-sanitized-write', 'notifications'].includes(permission);

/** The page gets its own files, the camera, the clipboard and notifications, and nothing else. */
export function guardSession(onFault: (error: unknown) => void): void {
  const { defaultSession } = session;
  protocol.handle('app', async ({ url }) => {
    const page = isOurs(url) ? await readPage(new URL(url).pathname) : undefined;
    return page
      ? new Response(new Uint8Array(page.body), { headers: page.headers })
      : new Response(null, { status: 404 });
  });
  defaultSession.webRequest.onBeforeRequest(({ url }, answer) =>
    answer({ cancel: !/^(app|blob|data|devtools):/.test(url) }),
  );
  defaultSession.setPermissionRequestHandler((_, permission, answer, details) => {
    const isCamera = permission === 'media' && 'mediaTypes' in details && details.mediaTypes?.join() === 'video';
    answer(isOurs(details.requestingUrl) && (isCamera || isHarmless(permission)));
  });
  defaultSession.setPermissionCheckHandler(
    (_, permission, _origin, details) =>
      (permission === 'media' && details.mediaType === 'video') || isHarmless(permission),
  );
  defaultSession.on('will-download', (_, item) => {
    item.once('done', (_event, state) => {
      if (state === 'completed') chmod(item.getSavePath(), 0o600).catch(onFault);
    });
  });
}
