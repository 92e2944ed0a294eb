import { describe, expect, test } from 'vitest';
import { parseLayerFlag } from '../../../src/cli/layers.js';
import { parseLayers } from '../../../src/files/layer-file.js';
import { openJobFrom } from '../../../src/files/open-job.js';
import { parseColour } from '../../../src/job/drawing/colour.js';
import { isMove } from '../../../src/job/job.js';
import { measure } from '../../../src/job/measure.js';
import { checkJob } from '../../../src/plan/summary.js';
import { mill, reference } from '../../support/machines.js';
import { dxf, line } from './dxf-text.js';

const svg = (...shapes) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="99mm" height="99mm" viewBox="0 0 99 99" fill="none">\n${shapes.join('\n')}</svg>`;
const square = (at, side, paint) => `<rect x="${at}" y="${at}" width="${side}" height="${side}" ${paint}/>`;
const open = (text, options, machine = reference) =>
  openJobFrom(text.startsWith('<') ? 'job.svg' : 'job.dxf', text, machine, { feed: 10, ...options });
const lengthOf = async (text, ...layers) => measure((await open(text, { layers })).instructions()).feedLength;
const PART = svg(square(10, 40, 'stroke="red"'), square(20, 10, 'stroke="blue"'));

test.each([
  [
    '#0000ff',
    ['blue', 'BLUE', '#00F', '#00f8', '#0000FFcc', 'rgb(0,0,255)', 'rgb(0% 0% 100% / 1)', 'hsl(-120 100% 50%)'],
  ],
  ['#663399', ['rebeccapurple', 'hsl(270, 50%, 40%)', 'hsla(0.75turn 50% 40% / .5)', '#639 icc-color(x, 1)']],
  ['#ff8000', ['hsl(30.1deg 100% 50%)', 'rgb(300, 128, -5)']],
  [undefined, ['cut', '#12345', 'rgb(1, 2)', 'constructor', 'url(#fff)']],
])('%s has the spellings %j', (hex, spellings) => {
  expect(spellings.map(parseColour)).toEqual(spellings.map(() => hex));
});

describe('a colour is a layer', () => {
  test('in SVG: the stroke, or else the fill, wherever it is set', async () => {
    const text = svg(
      '<style>.a { stroke: rgb(0, 0, 255) }</style>',
      square(1, 1, 'class="a" fill="red"'),
      `<g color="#00F">${square(5, 2, 'stroke="currentColor"')}</g>`,
      square(10, 4, 'fill="blue"'),
      square(20, 8, 'stroke="red"'),
    );
    expect([await lengthOf(text, '#0000ff'), await lengthOf(text, 'Red')]).toEqual([
      expect.closeTo(28),
      expect.closeTo(32),
    ]);
    expect((await open(text)).warnings).toEqual([
      expect.stringMatching(/:3: a filled shape is only outlined.*2 times/),
    ]);
    await expect(open(text, { layers: ['green'] })).rejects.toThrow('Name one of: "#0000ff", "#ff0000".');
  });

  test('in DXF: by index, true colour, layer and block', async () => {
    const text = dxf(
      [
        line(0, 0, 1, 0, '62=5'),
        line(0, 1, 2, 1, '62=1 420=255'),
        line(0, 2, 4, 2, '8=score'),
        'INSERT 2=b 62=5',
        line(0, 4, 16, 4, '8=score 62=1'),
        line(0, 5, 32, 5),
      ],
      { layers: ['LAYER 2=score 62=5'], blocks: ['BLOCK 2=b', line(0, 3, 8, 3, '62=0'), 'ENDBLK'] },
    );
    const lengths = await Promise.all(['#0000ff', 'red', 'black', 'score'].map((name) => lengthOf(text, name)));
    expect(lengths).toEqual([15, 16, 32, 20]);
  });

  test('unless a layer has that name', async () => {
    const text = svg(`<g id="red">${square(1, 1, 'stroke="blue"')}</g>`, square(5, 2, 'stroke="red"'));
    expect([await lengthOf(text, 'red'), await lengthOf(text, '#f00')]).toEqual([expect.closeTo(4), expect.closeTo(8)]);
  });
});

describe('layers with settings', () => {
  test('are cut in their order, and a hole on one shrinks inside a part on another', async () => {
    const layerSettings = [
      { name: 'blue', power: 100, kerf: 1 },
      { name: 'red', feed: 5, power: 900, passes: 2, depth: 1, kerf: 2 },
    ];
    const job = await open(PART, { layerSettings });
    const cuts = [...job.instructions()].filter((step) => isMove(step) && step.feed < Infinity);
    const kinds = cuts.map(({ feed, power, to }) => `${feed} ${power} ${to[2]}`);
    expect([...new Set(kinds)]).toEqual(['10 100 0', '5 900 -0.5', '5 900 -1']);
    expect(measure(cuts).feedLength).toBeCloseTo(4 * 9 + 2 * (160 + 2 * Math.PI), 3);
    expect(job.warnings).toEqual([]);
    expect(job.layers[1]).toEqual({
      ...{ name: '#ff0000', kind: 'colour', shapes: 1, filled: 0, traced: 1 },
      cut: { order: 2, feed: 5, power: 900, passes: 2, depth: 1, kerf: 2, pause: false },
    });
  });

  test('give a spindle its new speed, and stop it for a pause', async () => {
    const eventsOf = async (pause) => {
      const layerSettings = [
        { name: 'blue', power: 100 },
        { name: 'red', pause },
      ];
      const events = [...(await open(PART, { layerSettings }, mill)).instructions()].filter((step) => !isMove(step));
      return events.map(({ state, power, reason, seconds }) => reason ?? seconds ?? `${state} ${power}`);
    };
    expect(await eventsOf(false)).toEqual(['forward 100', 3, 'forward 1000', 3, 'off 0']);
    expect(await eventsOf(true)).toEqual(['forward 100', 3, 'off 0', 'tool-change', 'forward 1000', 3, 'off 0']);
  });

  test.each([
    [[{ name: 'red' }, { name: 'blue' }], /"blue" lies inside an outline of "red", which is cut first/],
    [[{ name: 'blue', kerf: 1 }, { name: 'red' }], /not taken for a hole/],
    [[{ name: 'blue' }], /shapes in "#ff0000" lie on none of the layers given/],
    [
      [
        { name: 'blue', feed: 1 },
        { name: 'red', skip: true },
      ],
      /--feed is not used/,
    ],
  ])('%j earn one warning', async (layerSettings, warning) => {
    expect((await open(PART, { power: 500, layerSettings })).warnings).toEqual([expect.stringMatching(warning)]);
  });

  test.each([
    [[{ name: 'red' }, { name: '#f00' }], 'is named twice'],
    [[{ name: 'red', power: 1001 }], `"red": power is above the profile's max_power`],
    [[{ name: 'red', passes: 1.5 }], 'the passes of the layer "red" must be a whole number'],
    [[{ name: 'red', speed: 1 }], 'no setting "speed"'],
    [[null], 'needs a name'],
  ])('%j are refused', async (layerSettings, reason) => {
    await expect(open(PART, { layerSettings })).rejects.toThrow(reason);
  });

  test('read alike from a flag and from a file', () => {
    const layer = { name: 'a:b', feed: 50, kerf: 0.2, pause: true };
    expect(['a:b: feed=3000, kerf = 0.2 pause', 'a:b'].map(parseLayerFlag)).toEqual([layer, 'a:b']);
    expect(parseLayers('[[layer]]\nname = "a:b"\nfeed = 3000\nkerf = 0.2\npause = true')).toEqual([layer]);
    for (const text of ['a:power=', 'a:power=1,power=2', 'a:name=1']) expect(() => parseLayerFlag(text)).toThrow();
    expect(() => parseLayers('[[layer]]\nname = "a"\n[[layer]]\nname = "b"\nfeed = "x"', 'f')).toThrow('f:3: the feed');
  });
});

test("a laser's cuts leave out overscan, S0 and moves with the beam off", async () => {
  const text = 'G1 X1 F6000 S500\nM4\nG1 X5 S0\nX8 S300\nX9 S0\nX11 S1\nX15 S0\nM5\nG1 Y9 S500';
  expect(await checkJob(await openJobFrom('job.nc', text, reference), reference)).toMatchObject({
    feedLength: 24,
    bounds: { min: [0, 0, 0], max: [15, 9, 0] },
    cutLength: 5,
    cutBounds: { min: [5, 0, 0], max: [11, 0, 0] },
  });
});
