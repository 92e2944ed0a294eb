import { roughLengthOf } from '../../geometry/extent.js';
import {
  compose,
  type Matrix,
  radiansOf,
  rotation,
  scaling,
  transformed,
  translation,
} from '../../geometry/transform.js';
import { checkReach } from '../drawing/checks.js';
import type { Drawing, RankedOutline } from '../drawing/drawing.js';
import { type Contents, checkExpansion } from '../drawing/expansion.js';
import type { Findings } from '../drawing/findings.js';
import { LayerChoice } from '../drawing/layers.js';
import type { JobOptions } from '../job-options.js';
import { BLACK, colourOf } from './colour.js';
import { isCurve, isSloping, outlineOf, planeOf } from './curves.js';
import { BadEntity, type Entity } from './entity.js';
import { type DxfFile, parseDxf } from './parse.js';
import { unitOf } from './units.js';

const FROZEN = 1;
const EXTERNAL = 4;
/** The layer on which CAD programs keep the anchors of dimensions, and which they never plot. */
const DEFPOINTS = 'defpoints';
/** The standard line types with gaps, for a file that uses one and does not define it. */
const DASHED_NAME = /dash|dot|cent(er|re)|hidden|phantom|divide|border|^acad_iso(?!01)/i;

/** The visible outlines in the model space of a DXF file, in mm and seen from above. */
export function readDxf(text: string, options: JobOptions, findings: Findings): Drawing {
  const file = parseDxf(text, findings);
  checkExpansion(file.model, (entity) => contentsOf(entity, file), findings);
  const unit = unitOf(file, options.scale !== undefined, findings) * (options.scale ?? 1);
  const layers = new LayerChoice(options, () => layerNamesOf(file), findings);
  const tracer = new DxfTracer(file, layers, findings);
  tracer.trace(file.model, {
    matrix: scaling(unit),
    layer: '0',
    isDashed: false,
    colour: BLACK,
    rank: layers.baseRank,
  });
  layers.check();
  const { outlines } = tracer;
  checkReach(
    outlines.map(({ outline }) => outline),
    findings,
  );
  return { outlines, layers };
}

const layerNamesOf = ({ model, blocks }: DxfFile): string[] =>
  [model, ...blocks.values()].flatMap(({ parts = [] }) => parts.map(({ layer }) => layer));

const blockOf = (insert: Entity, { blocks }: DxfFile): Entity | undefined => blocks.get(insert.name.toLowerCase());

const gridOf = (insert: Entity): number[] => [70, 71].map((code) => Math.max(1, Math.floor(insert.number(code))));

function contentsOf(entity: Entity, file: DxfFile): Contents<Entity> {
  if (entity.type !== 'INSERT') {
    return { points: entity.numbers(10).length + entity.numbers(11).length, children: entity.parts ?? [], copies: 1 };
  }
  const [block, [columns, rows]] = [blockOf(entity, file), gridOf(entity)];
  return { points: 0, children: block ? [block] : [], copies: columns * rows };
}

/** What the entities of a block take over from its insert. */
interface InsertContext {
  readonly matrix: Matrix;
  /** The layer of those on layer 0. */
  readonly layer: string;
  /** Whether the line type BYBLOCK has gaps. */
  readonly isDashed: boolean;
  /** The colour BYBLOCK. */
  readonly colour: string;
  /** The rank that the insert's layer gives them, whatever their own is. */
  readonly rank: number;
}

class DxfTracer {
  readonly outlines: RankedOutline[] = [];

  constructor(
    private readonly file: DxfFile,
    private readonly layers: LayerChoice,
    private readonly findings: Findings,
  ) {}

  trace(block: Entity, context: InsertContext): void {
    for (const entity of block.parts ?? []) {
      const isInvisible = entity.number(60) === 1;
      const isOnPaper = entity.number(67) === 1 && block === this.file.model;
      if (isInvisible || isOnPaper) continue;
      try {
        this.#traceEntity(entity, context);
      } catch (error) {
        if (!(error instanceof BadEntity)) throw error;
        throw this.findings.refusal(entity.line, `this ${entity.type} ${error.message}`);
      }
    }
  }

  #traceEntity(entity: Entity, outer: InsertContext): void {
    const { type, line } = entity;
    const layer = entity.layer === '0' ? outer.layer : entity.layer;
    this.layers.list(layer);
    const namedRank = this.layers.rankOfName(layer);
    const isNamed = this.layers.isTraced(namedRank);
    const entry = this.file.layers.get(layer.toLowerCase());
    if (!isNamed && entry?.hasFlag(FROZEN)) return;
    // A layer that is only off hides its own entities, but not those of other layers in its blocks.
    const isOff = !isNamed && !isPlotted(layer, entry);
    const lineType = /^bylayer$/i.test(entity.lineType) ? (entry?.lineType ?? '') : entity.lineType;
    const isDashed = /^byblock$/i.test(lineType) ? outer.isDashed : hasGaps(lineType, this.file);
    const colour = colourOf(entity, entry, outer.colour);
    const inner = { matrix: outer.matrix, layer, isDashed, colour, rank: Math.min(outer.rank, namedRank) };
    if (type === 'INSERT') this.#traceInsert(entity, inner);
    if (type === 'INSERT' || isOff) return;
    const rank = Math.min(inner.rank, this.layers.rankOfColour(colour));
    if (isCurve(entity)) this.layers.count({ colour, names: [layer] }, rank);
    if (!this.layers.isTraced(rank)) return;
    if (!isCurve(entity)) {
      if (type !== 'ATTDEF' && type !== 'VIEWPORT') this.findings.warn(line, adviceOn(type));
      return;
    }
    if (isSloping(entity)) this.findings.warn(line, 'an entity that slopes in z is traced flat, as seen from above.');
    const outline = outlineOf(entity).map((segment) => transformed(segment, outer.matrix));
    if (outline.every((segment) => roughLengthOf(segment) === 0)) {
      this.findings.warn(line, `an empty ${type}, or one with no size, is left out. Delete it if nothing is missing.`);
      return;
    }
    if (isDashed) {
      const advice = 'If it is not meant to be cut, delete it, or choose the layers with --layer.';
      this.findings.warn(line, `a dashed or centre line on layer "${layer}" is traced as a whole line. ${advice}`);
    }
    this.outlines.push({ outline, rank });
  }

  #traceInsert(insert: Entity, context: InsertContext): void {
    const block = blockOf(insert, this.file);
    if (!block || block.hasFlag(EXTERNAL)) {
      if (!this.layers.isTraced(Math.min(context.rank, this.layers.rankOfColour(context.colour)))) return;
      throw new BadEntity(`needs the block "${insert.name}", which is not in this file. Bind or explode it.`);
    }
    const [[x, y], [baseX, baseY], [columns, rows]] = [insert.point(10), block.point(10), gridOf(insert)];
    const placing = compose(context.matrix, planeOf(insert), translation(x, y), rotation(radiansOf(insert.number(50))));
    const sizing = compose(scaling(insert.number(41, 1), insert.number(42, 1)), translation(-baseX, -baseY));
    for (let k = 0; k < columns * rows; k++) {
      const cell = translation((k % columns) * insert.number(44), Math.floor(k / columns) * insert.number(45));
      this.trace(block, { ...context, matrix: compose(placing, cell, sizing) });
    }
  }
}

const isPlotted = (layer: string, entry: Entity | undefined): boolean =>
  layer.toLowerCase() !== DEFPOINTS && (!entry || (entry.number(62) >= 0 && entry.number(290, 1) !== 0));

/** In a line type's pattern, a negative length is a gap. */
function hasGaps(lineType: string, { lineTypes }: DxfFile): boolean {
  const pattern = lineTypes.get(lineType.toLowerCase())?.numbers(49) ?? [];
  return pattern.length > 0 ? pattern.some((length) => length < 0) : DASHED_NAME.test(lineType);
}

function adviceOn(type: string): string {
  if (/^(M?TEXT|ATTRIB)$/.test(type)) return 'text is left out. Explode it into lines to trace it.';
  if (type === 'POINT') return 'a POINT is left out. Draw a circle to cut there.';
  const name = type === 'POLYLINE' ? 'mesh' : type.slice(0, 40);
  return `an entity of the kind ${name} is left out. Explode it into lines and arcs to trace it.`;
}
