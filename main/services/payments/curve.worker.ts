import { parentPort } from 'node:worker_threads';
import { must } from '../../../shared/errors';
import { verifyEcdsa } from '../../bitcoin/curve';
import { childrenOf } from '../../bitcoin/keys/children';
import { answerLot, type Lot } from '../../bitcoin/lots';

const port = must(parentPort);
port.on('message', (lot: Lot | null) => (lot ? answerLot(lot, { childrenOf, verifyEcdsa }) : port.close()));
