import { gzipSync } from 'node:zlib';
import { motorNamesOf } from '../machine/kinematics.js';
import { axesOf, ROTARY_AXIS } from '../machine/machine.js';
import {
  formatFrequency,
  formatLength,
  formatNumber,
  formatPlace,
  formatSeconds,
  formatShare,
} from '../profile/format.js';
import { stepOf } from '../profile/measure/meter.js';
import type { MeteredMachine } from '../profile/measure/sample.js';
import type { Profile, ProfileFindings, View } from '../profile/profile.js';
import type { Quotes } from '../profile/rows.js';
import {
  budgetLabel,
  type CauseRow,
  causeRows,
  linkSummary,
  methodTables,
  type ReportTable,
  STATISTICS_HEADING,
  slowdownTable,
  statisticsCells,
  timeBudget,
  trialTable,
  underrunTable,
} from '../profile/tables.js';
import { histogramChart, spectrumChart } from './charts.js';
import { type Content, type Html, html } from './html.js';

const VIEWS: Readonly<Record<View['name'], { title: string; note: string }>> = {
  phstep: { title: 'phstep', note: 'simulated step pulses' },
  raw: { title: 'Raw G-code', note: 'the same job, from an ordinary sender' },
  pulses: { title: 'Step pulses', note: 'as captured' },
  run: { title: 'Run', note: 'timed by the controller’s reports' },
  plan: { title: 'Plan', note: 'phstep’s setpoints' },
};

/** Two motions side by side. A third, the plan, shares the first one's column. */
export function motionSection({ views, machine }: ProfileFindings): Content {
  if (views.length === 0) return undefined;
  const [first, second, third] = views;
  const columns = [[first, third].filter(Boolean), [second].filter(Boolean)].filter((column) => column.length > 0);
  return html`<section class="motion" aria-label="Motion">
<div class="columns">${columns.map((column) => html`<div class="card column">${column.map((view) => viewPanel(view, column, machine))}</div>`)}</div>
<p class="hint">Point at a plot or the path to find a line. Drag across a plot to zoom. Drag the path to move it, and scroll with Ctrl to zoom. Double-click to go back.</p>
<noscript><p class="hint">The toolpath and the plots need JavaScript.</p></noscript></section>`;
}

/** Whole steps alone take the tool up to a step and a half from where it is meant to be. */
export const allowedDeviation = (name: View['name'], machine: MeteredMachine): number =>
  machine.tolerance + (name === 'plan' ? 0 : 1.5 * stepOf(machine));

/** The share by which the timing of steps can overstate an acceleration. */
const STEP_NOISE = 0.1;

function viewPanel({ name, measures }: View, column: readonly View[], machine: MeteredMachine): Html {
  const { duration, feedError, tipDeviation, axisPeaks } = measures;
  const deviation = tipDeviation ?? measures.deviation;
  const load =
    axisPeaks && Math.max(...axisPeaks.acceleration.map((peak, axis) => peak / axesOf(machine)[axis].maxAcceleration));
  const figure = (label: string, text: string, isOver = false, note = ''): Html =>
    html`<div><dt>${label}</dt><dd class="${isOver ? 'over' : ''}">${text} <small>${note}</small></dd></div>`;
  const other = column.find((view) => view.name !== name);
  return html`<div class="view" data-view="${name}" ${name !== column[0].name && html`hidden`}>
<header><h2>${VIEWS[name].title}</h2><span class="note">${VIEWS[name].note}</span>
${other && html`<button type="button" data-show="${other.name}">${other.name === 'plan' ? 'Show the plan' : 'Show the pulses'}</button>`}</header>
<dl class="figures">${[
    figure('Time', formatSeconds(duration)),
    feedError !== undefined && figure('Feed error', formatShare(feedError), false, 'RMS'),
    deviation !== undefined &&
      figure(
        'Deviation',
        formatLength(deviation),
        deviation > 1.01 * allowedDeviation(name, machine),
        tipDeviation === undefined ? '' : 'at the tool',
      ),
    load !== undefined &&
      figure('Peak acceleration', `${formatNumber(100 * load)}%`, load > 1 + STEP_NOISE, 'of limit'),
  ]}</dl></div>`;
}

/** The shades are compressed, and the script paints them. */
export function burnSection({ burn, cylinder }: ProfileFindings): Content {
  if (!burn) return undefined;
  const { shades, ...shape } = burn;
  const note = `as programmed${cylinder ? ' and unrolled' : ''}; black is S${formatNumber(burn.topPower)}`;
  return html`<section><header><h2>What the laser burns</h2><span class="note">${note}</span></header>
<div class="card padded"><canvas class="burn" role="img" aria-label="The burnt picture" data-burn="${JSON.stringify(shape)}" data-shades="${gzipSync(shades).toString('base64')}"></canvas></div></section>`;
}

/** What the job was planned with, or judged against. */
export function limitsSection({ machine, profile }: ProfileFindings): Content {
  if (profile.input === 'clock') return undefined;
  const { name, tool, tolerance, period } = machine;
  const names = motorNamesOf(machine);
  const rings = machine.axes.some(({ resonance }) => resonance);
  const rows = axesOf(machine).map(({ maxVelocity, maxAcceleration, maxJerk, stepsPerMm, resonance }, motor) => {
    const unit = motor === ROTARY_AXIS ? '°' : ' mm';
    const modes = resonance?.modes.map(({ frequency }) => formatFrequency(frequency)).join(', ') ?? 'rigid';
    const limits = [`${maxVelocity}${unit}/s`, `${maxAcceleration}${unit}/s²`, `${maxJerk}${unit}/s³`];
    const steps = `${stepsPerMm} per ${motor === ROTARY_AXIS ? 'degree' : 'mm'}`;
    return { cells: [names[motor], ...limits, steps, ...(rings ? [modes] : [])] };
  });
  const heading = ['motor', 'speed', 'acceleration', 'jerk', 'steps', ...(rings ? ['resonance'] : [])];
  const facts = [tool && `a ${tool.kind}`, `a tolerance of ${tolerance} mm`, `a period of ${formatSeconds(period)}`];
  return html`<section aria-label="Limits"><header><h2>Limits</h2><span class="note">${name}: ${facts.filter(Boolean).join(', ')}</span></header>
<div class="card padded"><div class="tables">${tableOf({ heading, rows }, new Map())}</div></div></section>`;
}

/** The spectrum of the tool's error on each flexible axis, for the first two motions and on one scale. */
export function ringingSection({ views }: ProfileFindings): Content {
  const rung = views.slice(0, 2).flatMap(({ name, measures: { ringing } }) => (ringing ? [{ name, ringing }] : []));
  if (rung.length === 0) return undefined;
  const ceiling = Math.max(0, ...rung.flatMap(({ ringing }) => ringing.flatMap(({ spectrum }) => spectrum.amplitude)));
  const rows = rung.map(({ name, ringing }) => {
    const charts = ringing.map(({ axis, modes, spectrum }) =>
      spectrumChart(spectrum, formatLength, { name: axis.toUpperCase(), modes, ceiling }),
    );
    return html`<div class="cause"><header><b>${VIEWS[name].title}</b><span class="note">${VIEWS[name].note}</span></header>${charts}</div>`;
  });
  return html`<section><header><h2>Ringing</h2><span class="note">the spectrum of the tool’s error, on a model of the frame</span></header>
<div class="card causes">${rows}</div></section>`;
}

export function causesSection(profile: Profile, quotes: Quotes): Html {
  const rows = causeRows(profile);
  const note = profile.input === 'clock' ? '' : 'as a share of the programmed feed';
  return html`<section><header><h2>${profile.input === 'clock' ? 'Timing' : 'Causes of uneven feed'}</h2><span class="note">${note}</span></header>
<div class="card causes">${rows.map((row) => causePanel(row, row.figures && row.figures === profile.causes.link ? linkSummary(profile.causes.link) : '', quotes))}</div></section>`;
}

function causePanel({ name, note, figures, format }: CauseRow, detail: string, quotes: Quotes): Html {
  const heading = html`<header><h3>${name}</h3><span class="note">${note}</span></header>`;
  if (!figures) return html`<div class="cause missing">${heading}</div>`;
  const cells = statisticsCells(figures, format);
  return html`<div class="cause"><div>${heading}
<dl class="figures">${cells.map((cell, i) => html`<div><dt>${STATISTICS_HEADING[i]}</dt><dd>${cell}</dd></div>`)}</dl>
${figures.places.length > 0 && html`<p class="places">Worst at ${figures.places.map((place) => placeButton(place, quotes))}</p>`}
${detail && html`<p class="note">${detail}</p>`}</div>
${histogramChart(figures.histogram, format)}${spectrumChart(figures.spectrum, format)}</div>`;
}

function placeButton(place: { time: number; line: number }, quotes: Quotes): Html {
  const { time, line } = place;
  return html`<button type="button" class="place" data-time="${time}" data-line="${line}" title="${quotes.get(line)}">${formatPlace(place)}</button>`;
}

export function timeSection({ causes: { plan, link }, trials }: Profile, quotes: Quotes): Content {
  if (!plan) return undefined;
  const budget = timeBudget(plan);
  const tables = [link && underrunTable(link), slowdownTable(plan), trials && trialTable(trials)];
  return html`<section><header><h2>Where the time goes</h2><span class="note">as planned</span></header><div class="card padded">
<div class="budget" aria-hidden="true">${budget.map(({ name, seconds }) => html`<i class="${name}" style="flex-grow:${(1000 * seconds).toFixed(0)}"></i>`)}</div>
<ul class="key">${budget.map(({ name, seconds }) => html`<li><i class="${name}"></i><b>${formatSeconds(seconds)}</b> ${budgetLabel(name)}</li>`)}</ul>
<div class="tables">${tables.map((table) => table && tableOf(table, quotes))}</div></div></section>`;
}

export function methodsSection({ methods = [] }: Profile): Content {
  if (methods.length === 0) return undefined;
  return html`<section><header><h2>Methods</h2><span class="note">the feed error of each on this job</span></header>
<div class="card padded"><div class="tables">${methodTables(methods).map((table) => tableOf(table, new Map()))}</div></div></section>`;
}

function tableOf({ heading, rows }: ReportTable, quotes: Quotes): Content {
  if (rows.length === 0) return undefined;
  const body = rows.map(({ cells: [name, ...cells], place }) => {
    const where =
      place && html`<td class="source">${placeButton(place, quotes)}<code>${quotes.get(place.line)}</code></td>`;
    return html`<tr><th scope="row">${name}</th>${cells.map((cell) => html`<td>${cell}</td>`)}${where}</tr>`;
  });
  return html`<table><thead><tr>${heading.map((cell) => html`<th scope="col">${cell}</th>`)}${rows[0].place && html`<th scope="col" class="source">at</th>`}</tr></thead><tbody>${body}</tbody></table>`;
}
