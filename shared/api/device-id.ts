import { z } from 'zod';
import { ALL_DEVICES } from '../devices';

export const deviceId = z.enum(ALL_DEVICES.map(({ id }) => id));
