import { once } from 'node:events';
import type { Command } from 'commander';
import { addJobOptions, type JobFlags, jobOptionsOf, optionsFor } from '../job-options.js';
import { stoppable } from '../operate/connection.js';
import { jsonOption, positiveInteger, tcpPort } from '../options.js';
import { print, printJson, tell, warn } from '../terminal.js';

interface UiFlags extends JobFlags {
  readonly port?: string;
  readonly baud?: number;
  readonly listen?: number;
  readonly open: boolean;
  readonly json?: boolean;
}

export function addUi(program: Command): void {
  const command = program
    .command('ui')
    .description('serve a page that previews a job, and runs it on the simulator or a machine')
    .argument('[job]', 'a G-code, SVG, DXF or curve file');
  addJobOptions(command)
    .option('-p, --port <port>', 'connect at once: a serial port, tcp://host:port, or simulator')
    .option('--baud <rate>', "of a serial port (default: the profile's, or 115200)", positiveInteger)
    .option('--listen <port>', "the page's TCP port on 127.0.0.1 (default: any free one)", tcpPort)
    .option('--no-open', 'only print the address, and start no browser')
    .addOption(jsonOption())
    .action(ui);
}

async function ui(job: string | undefined, flags: UiFlags): Promise<void> {
  const { machine, port, baud, listen } = flags;
  const options = await (job === undefined ? jobOptionsOf(flags) : optionsFor(job, flags));
  const { servePage } = await import('../../ui/serve.js');
  await stoppable(async (signal) => {
    const { url, isUnsaved, close } = await servePage({ job, options, machine, port, baud, listen });
    if (flags.json) printJson({ url });
    else print(url);
    tell('The page is at that address. Ctrl-C stops the machine and ends it.');
    if (flags.open && process.stdout.isTTY) void openBrowser(url);
    if (!signal.aborted) await once(signal, 'abort');
    await close();
    if (isUnsaved()) warn(['the changes to the profile were not saved.']);
  });
}

/** Where there is no browser, the printed address has to do. */
async function openBrowser(url: string): Promise<void> {
  const { default: open } = await import('open');
  const browser = await open(url).catch(() => undefined);
  browser?.on('error', () => {});
}
