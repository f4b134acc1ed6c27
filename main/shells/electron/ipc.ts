import { type BrowserWindow, type IpcMainEvent, type IpcMainInvokeEvent, ipcMain } from 'electron';
import { CHANNELS } from '../../../shared/api/channels';
import { QuorateError } from '../../../shared/errors';
import type { Application } from '../../services/application';
import { PageCalls, refusal } from '../calls';
import { isOurs } from './guards';

/** Links the window to the application. Only our own page, as the top frame of our own window, is answered. */
export function connect(window: BrowserWindow, application: Application): void {
  const calls = new PageCalls(application);
  const contents = window.webContents;
  const isTrusted = ({ sender, senderFrame }: IpcMainEvent | IpcMainInvokeEvent): boolean =>
    sender === contents && senderFrame?.parent === null && isOurs(senderFrame.url);

  ipcMain.handle(CHANNELS.call, (event, request: unknown) =>
    isTrusted(event)
      ? calls.answer(request)
      : refusal(new QuorateError('foreign-origin', 'Quorate answers only its own page.')),
  );
  ipcMain.on(CHANNELS.cancel, (event, callId: unknown) => {
    if (isTrusted(event)) calls.cancel(callId);
  });
  application.subscribe((event) => {
    if (!contents.isDestroyed()) contents.send(CHANNELS.event, event);
  });
}
