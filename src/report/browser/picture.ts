import type { Toolpath } from '../../profile/trace/toolpath.js';
import type { Camera } from './camera.js';
import { FEED_GRADIENT, feedColour } from './colours.js';
import { append } from './dom.js';

/** Segments are drawn in batches of this many colours. */
const SHADES = 32;
/** The pointer finds a place within this many pixels. */
const REACH = 24;
/** Of a cylinder. */
const SIDES = 48;

/** A toolpath coloured by its feed, with a mark that can be set on it. */
export class ToolpathView {
  readonly #given: Toolpath;
  readonly #camera: Camera;
  readonly #topFeed: number;
  readonly #canvas: HTMLCanvasElement;
  readonly #mark: HTMLElement;
  readonly #ruler: HTMLElement;
  #time?: number;
  #due = false;
  /** Where each place was last drawn. */
  #pixels: (readonly [number, number])[] = [];

  /** `topFeed` in mm/s ends the range of colours. `onPoint` hears the time of the place under the pointer. */
  constructor(parent: Element, path: Toolpath, camera: Camera, topFeed: number, onPoint: (time?: number) => void) {
    this.#given = path;
    this.#camera = camera;
    this.#topFeed = topFeed;
    const frame = append(parent, 'div', 'picture');
    this.#canvas = Object.assign(append(frame, 'canvas'), { role: 'img', ariaLabel: 'The toolpath, coloured by feed' });
    this.#mark = Object.assign(append(frame, 'i', 'mark'), { hidden: true });
    this.#ruler = append(frame, 'span', 'ruler');
    const legend = append(frame, 'span', 'legend', '0');
    append(legend, 'i').style.background = FEED_GRADIENT;
    legend.append(`${Math.round(60 * topFeed).toLocaleString('en-US')} mm/min`);
    const tilt = Object.assign(append(frame, 'button', 'tilt'), { hidden: !camera.isSpatial });
    tilt.onclick = () => camera.reset(!camera.tilted);

    const redraw = (): void => {
      tilt.textContent = (camera.cylinder ? ['On the work', 'Unrolled'] : ['In 3D', 'From above'])[
        Number(camera.tilted)
      ];
      if (!this.#due) requestAnimationFrame(() => this.#draw());
      this.#due = true;
    };
    camera.addEventListener('change', redraw);
    new ResizeObserver(redraw).observe(this.#canvas);
    this.#listen(onPoint);
  }

  /** Marks where the tool is at a time. */
  mark(time: number | undefined): void {
    this.#time = time;
    this.#mark.hidden = time === undefined;
    if (time === undefined) return;
    const { time: times, x, y, z } = this.#path;
    const from = Math.max(
      0,
      times.findLastIndex((at) => at <= time),
    );
    const to = Math.min(times.length - 1, from + 1);
    const share = to > from ? (time - times[from]) / (times[to] - times[from]) : 0;
    const at = (values: number[]): number => values[from] + share * (values[to] - values[from]);
    const [left, top] = this.#camera.projection(this.#size)(at(x), at(y), at(z));
    this.#mark.style.translate = `${left}px ${top}px`;
  }

  get #path(): Toolpath {
    return this.#camera.drawn(this.#given);
  }

  get #size(): [number, number] {
    return [this.#canvas.clientWidth, this.#canvas.clientHeight];
  }

  #listen(onPoint: (time?: number) => void): void {
    const [canvas, camera] = [this.#canvas, this.#camera];
    canvas.onpointerdown = ({ pointerId }) => canvas.setPointerCapture(pointerId);
    canvas.onpointermove = (event) => {
      if (canvas.hasPointerCapture(event.pointerId)) camera.pan([event.movementX, event.movementY], this.#size);
      else onPoint(this.#timeAt(event.offsetX, event.offsetY));
    };
    canvas.onpointerleave = () => onPoint(undefined);
    canvas.ondblclick = () => camera.reset();
    // A bare wheel scrolls the page. A pinch on a touchpad comes with Ctrl.
    canvas.onwheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      camera.zoom(
        Math.exp(-Math.max(-30, Math.min(30, event.deltaY)) / 100),
        [event.offsetX, event.offsetY],
        this.#size,
      );
    };
  }

  #timeAt(x: number, y: number): number | undefined {
    const [pixels, { time }] = [this.#pixels, this.#path];
    let [nearest, found] = [REACH, undefined as number | undefined];
    for (let row = 1; row < pixels.length; row++) {
      const [[ax, ay], [bx, by]] = [pixels[row - 1], pixels[row]];
      const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2);
      const share = Math.min(1, Math.max(0, along || 0));
      const gap = Math.hypot(ax + share * (bx - ax) - x, ay + share * (by - ay) - y);
      if (gap < nearest) [nearest, found] = [gap, time[row - 1] + share * (time[row] - time[row - 1])];
    }
    return found;
  }

  #draw(): void {
    this.#due = false;
    const [width, height] = this.#size;
    const context = this.#canvas.getContext('2d');
    if (!context || width === 0) return;
    Object.assign(this.#canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    context.scale(devicePixelRatio, devicePixelRatio);

    const { x, y, z } = this.#path;
    const project = this.#camera.projection(this.#size);
    this.#pixels = x.map((_, row) => project(x[row], y[row], z[row]));
    const { rapids, hidden, cuts, length } = this.#strokes();
    Object.assign(context, { strokeStyle: '#8892a033', lineWidth: 1 });
    context.stroke(hidden);
    this.#fillWork(context, project);
    context.strokeStyle = '#8892a066';
    context.setLineDash([3, 4]);
    context.stroke(rapids);
    context.setLineDash([]);
    // The denser the path, the finer its line. Slow parts come last, so that they are never hidden.
    Object.assign(context, {
      lineCap: 'round',
      lineWidth: Math.min(2.5, Math.max(0.6, (width * height) / length / 12)),
    });
    for (let shade = SHADES - 1; shade >= 0; shade--) {
      context.strokeStyle = feedColour(shade / (SHADES - 1));
      context.stroke(cuts[shade]);
    }

    const scale = this.#camera.scale(this.#size);
    const decade = 10 ** Math.floor(Math.log10(90 / scale));
    const mm = decade * ([5, 2].find((digit) => digit * decade * scale <= 90) ?? 1);
    this.#ruler.textContent = `${Number(mm.toPrecision(1))} mm`;
    this.#ruler.style.width = `${mm * scale}px`;
    this.mark(this.#time);
  }

  /** Work that turns is drawn as a faint cylinder, along the length of the path. */
  #fillWork(context: CanvasRenderingContext2D, project: ReturnType<Camera['projection']>): void {
    const { cylinder, tilted } = this.#camera;
    if (!cylinder || !tilted) return;
    const ends = [Math.min, Math.max].map((pick) => this.#path.x.reduce((one, other) => pick(one, other)));
    const at = (x: number, side: number) => {
      const [angle, { radius, centre }] = [(2 * Math.PI * side) / SIDES, cylinder];
      return project(x, radius * Math.sin(angle), centre + radius * Math.cos(angle));
    };
    context.fillStyle = '#8892a012';
    for (let side = 0; side < SIDES; side++) {
      context.beginPath();
      for (const corner of [at(ends[0], side), at(ends[1], side), at(ends[1], side + 1), at(ends[0], side + 1)])
        context.lineTo(...corner);
      context.fill();
    }
  }

  /** `length` is that of the cuts in view, in pixels. */
  #strokes(): { rapids: Path2D; hidden: Path2D; cuts: Path2D[]; length: number } {
    const [pixels, { y, z, feed, rapid }, [width, height]] = [this.#pixels, this.#path, this.#size];
    const [rapids, hidden, cuts] = [new Path2D(), new Path2D(), Array.from({ length: SHADES }, () => new Path2D())];
    const shadeOf = (row: number): number => Math.min(1, feed[row] / this.#topFeed) * (SHADES - 1);
    let length = 1;
    for (let row = 1; row < pixels.length; row++) {
      const [[ax, ay], [bx, by]] = [pixels[row - 1], pixels[row]];
      if (Math.max(ax, bx) < 0 || Math.min(ax, bx) > width || Math.max(ay, by) < 0 || Math.min(ay, by) > height)
        continue;
      const [from, to] = [shadeOf(row - 1), shadeOf(row)];
      const size = Math.hypot(bx - ax, by - ay);
      const grey = rapid[row] ? rapids : this.#camera.hides(y[row], z[row]) ? hidden : undefined;
      const parts = grey ? 1 : Math.max(1, Math.ceil(Math.min(Math.abs(to - from), size)));
      if (!grey) length += Math.min(size, width);
      for (let part = 0; part < parts; part++) {
        const stroke = grey ?? cuts[Math.round(from + ((to - from) * (part + 0.5)) / parts)];
        stroke.moveTo(ax + ((bx - ax) * part) / parts, ay + ((by - ay) * part) / parts);
        stroke.lineTo(ax + ((bx - ax) * (part + 1)) / parts, ay + ((by - ay) * (part + 1)) / parts);
      }
    }
    return { rapids, hidden, cuts, length };
  }
}
