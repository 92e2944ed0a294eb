import { describe, expect, test } from 'vitest';
import { page, readJob } from '../../support/traces.js';

/** Most shapes here are filled. The warning of that is tested with the layers. */
async function read(text, options = {}) {
  const job = await readJob('job.svg', text, options);
  return { ...job, warnings: job.warnings.filter((warning) => !warning.includes('only outlined')) };
}
const near = (values) => values.map((value) => expect.closeTo(value, 6));
const path = (d) => `<path d="${d}" fill="none" stroke="red"/>`;
const square = (attributes = '') => `<rect width="10" height="10" ${attributes}/>`;
const LINE = '<line y1="50" x2="1" y2="50" stroke="red"/>';
/** The perimeter of an ellipse with the half axes 2 and 1. */
const ELLIPSE = 9.688448220547675;
/** The length of y = x² from 0 to 1. */
const PARABOLA = Math.sqrt(5) / 2 + Math.asinh(2) / 4;

// Each case gives the length, and the box as left, bottom, right, top.
describe.each([
  ['lines', path('M10 10H40V30l-30 0z'), 100, [10, 70, 40, 90]],
  ['implicit commands and packed numbers', path('m10,10 5-0 .5.0 0 1e1L015.5 30'), 25.5, [10, 70, 15.5, 90]],
  ['a command after Z', path('M10 10h10v10h-10zm20 0h5zv5'), 55, [10, 80, 35, 90]],
  ['Q and T', path('M0 50Q5 50 10 60T20 70'), 20 * PARABOLA, [0, 30, 20, 50]],
  ['C and S', path('M0 50c2 0 4 2 6 6s4 6 6 6'), 12 * PARABOLA, [0, 38, 12, 50]],
  ['packed arc flags', path('M10 50a3 3 0 016 0'), 3 * Math.PI, [10, 50, 16, 53]],
  ['a large arc', path('M20 10A10 10 0 1 1 10 20'), 15 * Math.PI, [10, 70, 30, 90]],
  ['radii that are too small', path('M10 50A1 1 0 0 0 30 50'), 10 * Math.PI, [10, 40, 30, 50]],
  ['a zero radius', path('M10 50A0 5 0 0 0 30 50'), 20, [10, 50, 30, 50]],
  ['a turned elliptical arc', path('M50 30A20 10 90 0 1 50 70'), 5 * ELLIPSE, [50, 30, 60, 70]],
  ['a rounded rectangle', '<rect x="5" y="5" width="20" height="10" rx="2"/>', 44 + 4 * Math.PI, [5, 85, 25, 95]],
  ['corner radii past the sides', '<rect width="20" height="10" ry="50"/>', 5 * ELLIPSE, [0, 90, 20, 100]],
  ['an ellipse', '<ellipse cx="50" cy="50" rx="20" ry="10"/>', 10 * ELLIPSE, [30, 40, 70, 60]],
  ['a polygon', '<polygon points="0,0 3,0 3,4"/>', 12, [0, 96, 3, 100]],
  ['a polyline', '<polyline points="0 0 3 0 3 4" stroke="red"/>', 7, [0, 96, 3, 100]],
  ['the edge of a fill', '<path d="M0 0H3V4" fill="red"/>', 12, [0, 96, 3, 100]],
  ['units and percentages', '<rect width="0.5in" height="10%" x="3pt" y="1px"/>', 116, [4, 89, 52, 99]],
  [
    'nested transforms',
    `<g transform="translate(10 20)"><g transform="scale(2,3)">${square()}</g></g>`,
    100,
    [10, 50, 30, 80],
  ],
  ['a turn about a point', square('transform="rotate(90 10 10)"'), 40, [10, 90, 20, 100]],
  ['a skew', square('transform="matrix(1 0 0 1 5 0)skewX(45)"'), 20 + 20 * Math.SQRT2, [5, 90, 25, 100]],
  ['a mirrored arc', `<g transform="scale(-1 1)">${path('M-10 50a3 3 0 00-6 0')}</g>`, 3 * Math.PI, [10, 50, 16, 53]],
  ['a stretched circle', '<circle cx="5" cy="5" r="5" transform="scale(2 1)"/>', 5 * ELLIPSE, [0, 90, 20, 100]],
  ['a CSS transform', square('style="transform: rotate(.5turn); transform-origin: center"'), 40, [90, 0, 100, 10]],
  [
    'use and defs',
    `<defs>${square('id="a"')}</defs><use href="#a" x="20"/><use xlink:href="#a" y="20"/>`,
    80,
    [0, 70, 30, 100],
  ],
  [
    'a symbol',
    `<symbol id="a" viewBox="0 0 10 10">${square()}</symbol><use href="#a" x="5" width="40" height="20"/>`,
    80,
    [15, 80, 35, 100],
  ],
  [
    'an inner svg',
    `<svg x="10" width="40" height="20" viewBox="0 0 10 10" preserveAspectRatio="none">${square()}</svg>`,
    120,
    [10, 80, 50, 100],
  ],
  [
    'a switch',
    `<switch><foreignObject requiredExtensions="x"/>${square()}${square('x="50"')}</switch>`,
    40,
    [0, 90, 10, 100],
  ],
])('%s', (_, content, length, box) => {
  test('is traced exactly', async () => {
    const job = await read(page(content));
    expect([job.feedLength, ...job.box]).toEqual(near([length, ...box]));
    expect(job.warnings).toEqual([]);
  });
});

test('a cubic reaches the path as one move', async () => {
  const { cuts } = await read(page(path('M0 100C10 80 20 80 30 100')));
  expect(cuts).toMatchObject([{ kind: 'spline', degree: 3, line: 2 }]);
  expect(cuts[0].points.flat()).toEqual(near([0, 0, 0, 10, 20, 0, 20, 20, 0, 30, 0, 0]));
});

test('one command may hold many thousands of points', async () => {
  const { feedLength } = await read(page(path(`m0,0 ${'0.01,0 0,0.01 '.repeat(5000)}`)));
  expect(feedLength).toBeCloseTo(100, 6);
});

test.each([
  ['pixels', 'width="96" height="96"', {}, [0, 0, 25.4, 25.4]],
  ['--dpi', 'width="96" height="96"', { dpi: 48 }, [0, 0, 50.8, 50.8]],
  ['--scale', 'width="96" height="96"', { scale: 2 }, [0, 0, 50.8, 50.8]],
  ['percent', 'width="100%" height="100%" viewBox="0 0 96 96"', {}, [0, 0, 25.4, 25.4]],
  ['a real unit, whatever --dpi is', 'width="1cm" height="1cm" viewBox="0 0 96 96"', { dpi: 72 }, [0, 0, 10, 10]],
  ['one side', 'width="2in" viewBox="-96,0,192,192"', {}, [25.4, 25.4, 50.8, 50.8]],
  ['CSS', 'style="width: 10mm; height: 10mm" viewBox="0 0 96 96"', {}, [0, 0, 10, 10]],
  ['other proportions than its viewBox', 'width="30mm" height="10mm" viewBox="0 0 96 96"', {}, [10, 0, 20, 10]],
  ['nothing', '', {}, [0, 0, 25.4, 25.4]],
])('a page sized by %s', async (_, size, options, box) => {
  expect((await read(`<svg ${size}><rect width="96" height="96"/></svg>`, options)).box).toEqual(near(box));
});

test.each([
  ['an attribute', square('display="none"')],
  ['its group', `<g style="fill:red; DISPLAY : none">${square('display="inline"')}</g>`],
  ['visibility', `<g visibility="hidden">${square()}</g>`],
  ['opacity', square('opacity="0.0"')],
  ['clear paint', square('fill="rgba(0,0,0,0)" stroke="red" stroke-opacity="0"')],
  [
    'a class',
    `<style><![CDATA[/* c */ .a, .b { display: none /* d */ }]]></style>${square('class="x b" display="inline"')}`,
  ],
  [
    'the more specific rule',
    `<style>g > #a {display:none} rect.b {display:inline}</style><g>${square('id="a" class="b"')}</g>`,
  ],
  ['!important', `<style>@media screen { rect {display:none !important} }</style>${square('style="display:inline"')}`],
  ['an escaped class', `<style>.\\31 a {display:none}</style>${square('class="1a"')}`],
  ['the style of its use', `<defs>${square('id="a"')}</defs><use href="#a" visibility="hidden"/>`],
  ['its place', `<clipPath>${square()}</clipPath><pattern>${square()}</pattern><symbol>${square()}</symbol>`],
  ['its namespace', `<x:rect xmlns:x="urn:x" width="9" height="9"/><g xmlns="urn:x">${square()}</g>`],
])('a shape is hidden by %s', async (_, content) => {
  expect((await read(page(content + LINE))).feedLength).toBeCloseTo(1, 9);
});

test.each([
  ['its own visibility', `<g visibility="hidden">${square('visibility="visible"')}</g>`],
  ['its style', `<style>.a {display:none}</style>${square('class="a" style="display:inline"')}`],
  ['a use from a hidden group', `<g display="none">${square('id="a"')}</g><use href="#a"/>`],
])('a shape is shown again by %s', async (_, content) => {
  expect((await read(page(content))).feedLength).toBeCloseTo(40, 9);
});

test.each([
  ['<text>Hi</text>', /:2: text is left out. Convert it to paths/],
  ['<image href="cat.png"/>', /:2: an image is left out/],
  ['<use href="other.svg#a"/>', /:2: .*not in this file/],
  ['<style>@import "other.css";</style>', /:2: a style sheet outside/],
  ['<style>@media print { rect { display: none } }</style>', /:2: a CSS rule/],
  [square('clip-path="url(#a)"'), /:2: clip paths/],
  [square('stroke="red" stroke-dasharray="1 2"'), /:2: a dashed stroke/],
  [square('fill="none"'), /:2: a shape with no fill and no stroke/],
  [`<svg width="5" height="5">${square()}</svg>`, /:2: a shape reaches outside the page or its frame/],
  [`<symbol id="a">${square('x="-5"')}</symbol><use href="#a" x="50"/>`, /:2: a shape reaches outside/],
  ['<rect width="100%" height="100%" fill="white"/>', /:2: a rectangle fills the page/],
  [square('systemLanguage="de"'), /:2: what shows only in some viewers/],
  [square('style="fill:var(--paint)"'), /:2: a paint given by a CSS variable/],
  [square('x="95"'), /:2: a shape reaches outside the page/],
])('%s earns a warning', async (content, warning) => {
  expect((await read(page(content + LINE))).warnings).toEqual([expect.stringMatching(warning)]);
});

test('a shape that is drawn once for its fill and once for its stroke is traced once', async () => {
  const { feedLength, warnings } = await read(page(`${square()}\n${path('M0 0V10H10V0Z')}`));
  expect([feedLength, ...warnings]).toEqual([expect.closeTo(40, 9), expect.stringMatching(/:3: .*traced once/)]);
});

test.each([
  ['Illustrator', 'data-name="Layer 1"', /--dpi 72/],
  ['an old Inkscape', 'inkscape:version="0.48.4 r9939"', /--dpi 90/],
  ['Affinity', 'xmlns:serif="http://www.serif.com/"', /its document's DPI/],
])('the pixels of %s earn a warning, unless the size is settled', async (_, mark, warning) => {
  const text = (size) => `<svg ${mark} ${size} viewBox="0 0 72 72">${square()}</svg>`;
  expect((await read(text(''))).warnings).toEqual([expect.stringMatching(warning)]);
  expect((await read(text(''), { dpi: 72 })).warnings).toEqual([]);
  expect((await read(text('width="1in"'))).warnings).toEqual([]);
});

test('--layer takes a group by its label, even a hidden one', async () => {
  const text = page(`<g inkscape:label="Cut" display="none">${square()}</g><g id="score">${LINE}</g>`);
  expect((await read(text, { layers: ['cut'] })).feedLength).toBeCloseTo(40, 9);
  await expect(read(text, { layers: ['fold'] })).rejects.toThrow(/"fold". Name one of: "Cut", "score"/);
});

test("Illustrator's entities, a prefix, and UTF-16 are read", async () => {
  const head = '\n<?xml version="1.0"?><!DOCTYPE svg [<!ENTITY ns "http://www.w3.org/2000/svg">]>';
  const text = `${head}<s:svg xmlns:s="&ns;" width="96" height="96"><s:rect width="96" height="96"/></s:svg>`;
  expect((await read(Buffer.from(`\ufeff${text}`, 'utf16le'))).feedLength).toBeCloseTo(101.6, 9);
});

test.each([
  ['broken XML', page('<g>\n<rect'), /:4: this is not well-formed XML/],
  ['a file that breaks off', page(square()).slice(0, -6), /not well-formed XML/],
  ['HTML', '<html><svg/></html>', /:1: the outermost element/],
  ['an outer entity', `<!DOCTYPE svg [<!ENTITY a SYSTEM "a.txt">]>${page('<text>&a;</text>')}`, /:2: the entity &a;/],
  ['nested entities', `<!DOCTYPE svg [<!ENTITY a "x"><!ENTITY b "&a;&a;">]>${page('&b;')}`, /the entity &b;/],
  ['broken path data', page(`\n<path\nd="M0 0L5 5L7"/>`), /:3: cannot read d=/],
  ['NaN in path data', page(path('M0 0L5 NaN')), /:2: cannot read d=/],
  ['a lone point for a number', page(path('M0 0L5 . L9 9')), /:2: cannot read d=/],
  ['a decimal comma', page('<circle r="1,5"/>'), /:2: cannot read r="1,5"/],
  ['a length in a font of unknown size', page('<circle r="2em" font-size="calc(1px)"/>'), /:2: cannot read r="2em"/],
  ['a negative size', page('<rect width="-1" height="1"/>'), /:2: .*may not be negative/],
  ['half a point', page('<polygon points="0 0 1 1 2"/>'), /:2: cannot read points/],
  ['a broken transform', page(square('transform="rotate(1 2)"')), /:2: cannot read transform/],
  ['a loop of use', page('<g id="a">\n<use href="#a"/></g>'), /:3: this refers to itself/],
  ['text alone', page('<text>Hi</text>'), /:2: there is nothing to trace: text is left out/],
  ['a viewBox in lower case', `<svg viewbox="0 0 9 9">${square()}</svg>`, /:1: .*Spell it viewBox/],
  ['an empty page', page(''), /nothing to trace/],
])('refuses %s', async (_, text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});

test.each([
  ['width="6em" height="3em" viewBox="0 0 2 1"', [0, 0, 12.7, 12.7], /sized in em/],
  ['width="6em" height="3em" font-size="32" viewBox="0 0 2 1"', [0, 0, 25.4, 25.4], /sized in em/],
  ['width="12ex" height="6ex" viewBox="0 0 2 1"', [0, 0, 12.7, 12.7], /half the font size/],
  ['width="20mm" height="10mm" viewBox="0 0 2 1" transform="scale(-1 1)"', [10, 0, 20, 10], /as in a browser/],
])('a page with %s is read with a warning', async (attributes, box, warning) => {
  const job = await read(`<svg xmlns="http://www.w3.org/2000/svg" ${attributes}><rect width="1" height="1"/></svg>`);
  expect([job.box, job.warnings]).toEqual([near(box), [expect.stringMatching(warning)]]);
});
