import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { gzipSync } from 'node:zlib';
import { packageFile } from '../files/package-file.js';
import { formatSeconds } from '../profile/format.js';
import type { ProfileFindings } from '../profile/profile.js';
import type { Quotes } from '../profile/rows.js';
import { originOf } from '../profile/tables.js';
import { type Check, describeCheck } from '../profile/thresholds.js';
import { cylinderOf } from '../profile/trace/cylinder.js';
import { verdictOf } from '../profile/verdict.js';
import { pack } from './data.js';
import { Html, html } from './html.js';
import {
  allowedDeviation,
  burnSection,
  causesSection,
  limitsSection,
  methodsSection,
  motionSection,
  ringingSection,
  timeSection,
} from './sections.js';

/** The whole report as one HTML file. Its policy lets no other script run, and lets it load nothing. */
export function reportOf(findings: ProfileFindings, quotes: Quotes, checks: readonly Check[] = []): string {
  const { profile, machine } = findings;
  const [script, style, manifest] = ['dist/report.js', 'dist/report.css', 'package.json'].map((path) =>
    readFileSync(packageFile(path), 'utf8'),
  );
  const hash = createHash('sha256').update(script).digest('base64');
  const title = profile.file === undefined ? 'This computer' : basename(profile.file);
  const [lead, ...rest] = verdictOf(profile);
  const notices = [
    ...checks.map((check) => html`<li class="${check.passed ? 'passed' : 'failed'}">${describeCheck(check)}</li>`),
    ...profile.warnings.map((warning) => html`<li class="warning">${warning}</li>`),
  ];
  const window =
    profile.window &&
    profile.window > machine.period &&
    `Step pulses are allowed a step and a half more, and their rates are taken over ${formatSeconds(profile.window)}, which can overstate an acceleration by a tenth.`;
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · phstep</title><link rel="icon" href="data:,">
<style>${new Html(style)}</style></head><body><main>
<header class="masthead"><h1>${title}</h1><span class="note">${originOf(profile)}</span><span class="brand">phstep</span></header>
${notices.length > 0 && html`<ul class="notices">${notices}</ul>`}
<section class="verdict" aria-label="Verdict"><p class="lead">${lead}</p>${rest.length > 0 && html`<p>${rest.join(' ')}</p>`}</section>
${motionSection(findings)}${burnSection(findings)}${ringingSection(findings)}${timeSection(profile, quotes)}${causesSection(profile, quotes)}${methodsSection(profile)}${limitsSection(findings)}
<footer>phstep ${JSON.parse(manifest).version}. ${window || ''}</footer></main>
<script type="application/gzip" id="data">${dataOf(findings)}</script>
<script type="module">${new Html(script)}</script></body></html>
`.markup;
}

/** Compressed, in base 64, so that the report of a long job can still be mailed. */
function dataOf({ views, machine, cylinder }: ProfileFindings): string {
  const entries = views.map(({ name, trace, timing, measures }) => [
    name,
    {
      trace,
      timing,
      cylinder: cylinder ?? cylinderOf({}, machine, views[0].trace.toolpath),
      allowed: measures.deviation === undefined ? undefined : allowedDeviation(name, machine),
    },
  ]);
  return gzipSync(pack(Object.fromEntries(entries))).toString('base64');
}
