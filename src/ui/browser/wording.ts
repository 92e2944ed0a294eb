import { inPageWords } from '../wording.js';
import { sentence, visible } from './format.js';
import { job } from './server.js';

/** Every message, warning and refusal goes through this on its way onto the page. */
export const plainly = (message: string): string => visible(sentence(inPageWords(message, job.value?.name)));
