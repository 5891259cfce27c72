// The surfaces of a 3D field, in a view that can be turned. It paints its own pixels, and so needs
// no graphics hardware.

const SOLIDS_HEIGHT = 520;
const DRAFT_DENSITY = 0.75;
// Of a face that the chosen paint does not apply to.
const UNPAINTED = [201, 206, 214];

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

// The unit normal of a triangle, given where its corners start in `numbers`. Zero if it has no area.
function normalOf(numbers, a, b, c) {
  const ux = numbers[b] - numbers[a], vx = numbers[c] - numbers[a];
  const uy = numbers[b + 1] - numbers[a + 1], vy = numbers[c + 1] - numbers[a + 1];
  const uz = numbers[b + 2] - numbers[a + 2], vz = numbers[c + 2] - numbers[a + 2];
  const x = uy * vz - uz * vy, y = uz * vx - ux * vz, z = ux * vy - uy * vx;
  const length = Math.sqrt(x * x + y * y + z * z) || 1;
  return [x / length, y / length, z / length];
}

// A parallel projection, with z upward.
class Orbit {
  constructor() {
    this.fit();
  }

  fit() {
    Object.assign(this, {azimuth: -1.04, elevation: 0.5, zoom: 1, x: 0, y: 0});
  }

  // Toward the right, downward, and toward the eye.
  get frame() {
    const [c, s, flat, rise] =
      [this.azimuth, this.elevation].flatMap((angle) => [Math.cos(angle), Math.sin(angle)]);
    return [[-s, c, 0], [rise * c, rise * s, -flat], [flat * c, flat * s, rise]];
  }

  pan(right, down, slides) {
    if (slides) return void Object.assign(this, {x: this.x + right, y: this.y + down});
    this.azimuth -= right / 150;
    this.elevation = clamp(this.elevation + down / 150, -Math.PI / 2, Math.PI / 2);
  }

  // The pixel is counted from the middle of the view.
  zoomAbout(factor, x = 0, y = 0) {
    const change = clamp(this.zoom * factor, 0.25, 1000) / this.zoom;
    Object.assign(this,
      {zoom: this.zoom * change, x: x + (this.x - x) * change, y: y + (this.y - y) * change});
  }
}

class SolidView {
  constructor(canvas, volume, faces, {device, colours}) {
    Object.assign(this, {canvas, volume, faces, colours, axes: device.axes, camera: new Orbit()});
    // In open space, the window is far larger than the solids.
    this.size = Math.min(volume.size, 2.3 * faces.radius || Infinity);
  }

  // `switches` has the slice, if there is one, with its `shade` and `sliceScale`; the surfaces that
  // are `shown`, with their `paint` and its `scale`, if any; and whether they are `clear` where they
  // are outer walls, and `cut` at the slice.
  show(switches) {
    this.switches = switches;
    this.follow();
  }

  // Roughly at once, and finely when nothing more changes.
  follow() {
    this.pending ??= requestAnimationFrame(() => {
      this.paint(DRAFT_DENSITY);
      this.later = setTimeout(() => this.paint(), 200);
    });
  }

  pixelOf({clientX, clientY}) {
    const box = this.canvas.getBoundingClientRect();
    return [clientX - box.left - box.width / 2, clientY - box.top - box.height / 2];
  }

  // To the canvas's own pixels.
  project(point) {
    return this.frame.map((along, k) => this.center[k] + this.scale * dot(along, point));
  }

  paint(density = clamp(devicePixelRatio, 1.5, 2)) {
    const {canvas, camera, switches} = this;
    cancelAnimationFrame(this.pending);
    this.pending = null;
    clearTimeout(this.later);
    canvas.style.height = `${SOLIDS_HEIGHT}px`;
    const [width, height] =
      [Math.max(canvas.clientWidth, 100), SOLIDS_HEIGHT].map((side) => Math.round(side * density));
    Object.assign(canvas, {width, height});
    Object.assign(this, {frame: camera.frame,
      scale: camera.zoom * Math.min(width, 1.12 * height) / this.size,
      center: [width / 2 + density * camera.x, height / 2 + density * camera.y, 0]});

    const image = new DepthImage(width, height, switches.cut ? this.cutter() : () => false);
    Object.assign(this, {image, density, vertices: this.nodeVertices(), shown: switches.shown});
    const isClear = ({outer}) => outer && switches.clear;
    this.shown.forEach((surface, index) => this.addOpaque(surface, index, isClear(surface)));
    if (switches.cut) this.addSlice(image);
    this.shown.forEach((surface, index) => isClear(surface) && this.addClear(surface, index));
    const edges = new Path2D();
    const end = (node) => [...this.vertices.subarray(4 * node, 4 * node + 3)];
    for (const {sides} of this.shown) {
      for (let i = 0; i < sides.length; i += 2) image.trace(end(sides[i]), end(sides[i + 1]), edges);
    }
    const context = canvas.getContext('2d');
    context.putImageData(image.image, 0, 0);
    Object.assign(context, {strokeStyle: '#1b2230a0', lineWidth: 0.9 * density}).stroke(edges);
    if (switches.slice) this.drawPlane(context, image, density);
    context.scale(density, density);
    Object.assign(context, {font: '12px system-ui, sans-serif', textBaseline: 'middle'});
    this.drawProbes(context, density);
    this.drawAxes(context);
    context.translate(0, 20);
    const scales = new Set([switches.scale, switches.cut && switches.sliceScale].filter(Boolean));
    [...scales].forEach((scale, k) => {
      const left = width / density - 88 - 100 * k;
      Object.assign(context, {fillStyle: '#ffffffd8'}).fillRect(left - 12, -20, 100, SOLIDS_HEIGHT);
      drawColourBar(context, scale, this.colours, left, SOLIDS_HEIGHT - 40);
    });
  }

  // The surface and the triangle's nodes that a pixel's mark stands for, and which side shows.
  marked(mark) {
    const surface = this.shown[mark % this.shown.length];
    const first = 3 * Math.floor(mark / this.shown.length);
    const nodes = [...surface.triangles.subarray(first, first + 3)];
    return {surface, nodes, facing: normalOf(this.vertices, ...nodes.map((node) => 4 * node))[2] < 0};
  }

  // What `marked` gives at a pixel from the middle of the view, with the nodes' weights there.
  spotAt(right, down) {
    const {image: {width, height, marks}, density, vertices} = this;
    const [x, y] = [width / 2 + density * right, height / 2 + density * down].map(Math.floor);
    const mark = x >= 0 && x < width ? marks[y * width + x] : -1;
    if (!(mark >= 0)) return null;
    const spot = this.marked(mark);
    const offsets = spot.nodes.map((node) =>
      [vertices[4 * node] - x - 0.5, vertices[4 * node + 1] - y - 0.5]);
    const areas = [[1, 2], [2, 0], [0, 1]].map(([a, b]) =>
      offsets[a][0] * offsets[b][1] - offsets[a][1] * offsets[b][0]);
    return {...spot, weights: areas.map((area) => area / sumOf(areas))};
  }

  // Takes away what lies between the slice and the eye.
  cutter() {
    const {axis, position} = this.switches.slice;
    const toEye = Math.sign(this.frame[2][axis]);
    const [right, down, near] = this.frame.map((along) => toEye * along[axis]);
    const limit = dot([right, down, near], this.center) + toEye * this.scale * position;
    return (x, y, depth) => right * x + down * y + near * depth > limit + 0.01;
  }

  colourAt(index) {
    return this.colours[clamp(Math.round(index), 0, 255)] ?? this.colours[0];
  }

  nodeVertices() {
    const {faces, faces: {values}, frame, center, switches: {shown, paint, scale}} = this;
    const vertices = new Float64Array(4 * faces.size);
    for (let node = 0, at = 0; node < faces.size; ++node, at += FACE_NUMBERS) {
      for (let k = 0; k < 3; ++k) {
        vertices[4 * node + k] = center[k] + this.scale *
          (frame[k][0] * values[at] + frame[k][1] * values[at + 1] + frame[k][2] * values[at + 2]);
      }
    }
    for (const surface of shown.filter(({coats}) => coats.get(paint))) {
      for (const node of surface.triangles) {
        vertices[4 * node + 3] = 255 * scalePosition(scale, faces.value(surface, paint, node));
      }
    }
    return vertices;
  }

  // Calls `visit(a, b, c, normal, mark)` for each triangle of the shown surface with this index. The
  // normal's last part is negative where its face looks toward the eye.
  forEachTriangle(index, visit) {
    const {triangles} = this.shown[index];
    for (let i = 0; i < triangles.length; i += 3) {
      const a = 4 * triangles[i], b = 4 * triangles[i + 1], c = 4 * triangles[i + 2];
      visit(a, b, c, normalOf(this.vertices, a, b, c), i / 3 * this.shown.length + index);
    }
  }

  // The depth within which faces coincide. Thinning may leave those of a curved sheet a little apart.
  get margin() {
    return 0.2 + (this.faces.reduced ? 1e-3 * this.scale * this.size : 0);
  }

  // Of a clear surface, only what is painted and looks toward the eye: the far walls of a tank.
  addOpaque({colour, condition, coats}, index, isClear) {
    const {image, vertices, margin, switches: {paint}} = this;
    const coated = Boolean(coats.get(paint));
    if (isClear && !coated) return;
    const plain = paint ? UNPAINTED : colour;
    this.forEachTriangle(index, (a, b, c, normal, mark) => {
      const facing = normal[2] < 0;
      if (isClear && !facing) return;
      const lit = Math.max(dot(normal, [-0.3, -0.55, 0.78]) * (facing ? -1 : 1), 0);
      const light = coated ? 0.88 + 0.12 * lit : 0.58 + 0.45 * lit;
      // Where two faces coincide, a sheet shows its near one, and a solid its own within a tank's.
      const rank = condition ? 3 * !facing : 1 + facing;
      image.fill(vertices, a, b, c, -rank * margin, (pixel, depth, value) =>
        image.set(pixel, depth, coated ? this.colourAt(value) : plain, light, mark));
    });
  }

  addClear({colour, condition, coats}, index) {
    const {image, vertices, margin, switches: {paint}} = this;
    if (coats.get(paint)) return;
    this.forEachTriangle(index, (a, b, c, normal, mark) => {
      // Darker where it is seen edge-on, which outlines what is round.
      const slant = (1 - Math.abs(normal[2])) ** 4;
      const strength = (condition && !paint ? 0.12 : 0.3) * (1 + 2 * slant);
      const shares = (paint ? UNPAINTED : colour).map((part) => 1 - strength * (1 - part / 255));
      image.fill(vertices, a, b, c, margin, (pixel, depth) => {
        const under = image.marks[pixel];
        if (depth > image.depths[pixel] + 5 * margin) {
          // A tint would falsify the paint.
          if (!paint || image.depths[pixel] === -Infinity) image.tint(pixel, shares);
        } else if (normal[2] < 0 && under >= 0 && this.isBackOfCondition(under)) {
          image.set(pixel, depth, UNPAINTED, 1, mark); // a sheet's bare face hides its other one
        }
      });
    });
  }

  isBackOfCondition(mark) {
    return this.shown[mark % this.shown.length].condition && !this.marked(mark).facing;
  }

  addSlice(image) {
    const {slice, slice: {field, axes}, shade, sliceScale} = this.switches;
    const limits = axes.map((axis) => this.scale * this.volume.extent[axis] / 2 + 1);
    const directions = axes.map((axis) => this.frame.map((along) => along[axis]));
    const beyond = (x, y, depth) => directions.some((along, k) =>
      Math.abs(dot(along, [x - this.center[0], y - this.center[1], depth])) > limits[k]);
    const {isCut} = image;
    image.isCut = slice.kind.open ? beyond : () => false;
    for (let t = 0; t < field.size; ++t) {
      const vertices = [[0, 0], [1, 0], [0, 1]].flatMap(([u, v]) => {
        const {x, y, values} = field.sample(t, u, v);
        return [...this.project(this.inPlane(x, y)),
          255 * scalePosition(sliceScale, shadeValue(values, 0, shade))];
      });
      image.fill(vertices, 0, 4, 8, 0.3,
        (pixel, depth, value) => image.set(pixel, depth, this.colourAt(value), 1));
    }
    image.isCut = isCut;
  }

  inPlane(x, y) {
    const {axis, position} = this.switches.slice;
    const point = [x, y];
    point.splice(axis, 0, position);
    return point;
  }

  // The frame of the slice below.
  drawPlane(context, image, density) {
    const [right, top] = this.switches.slice.flatten(this.volume.extent).map((length) => length / 2);
    const corners = [[-right, -top], [right, -top], [right, top], [-right, top]]
      .map((corner) => this.project(this.inPlane(...corner)));
    const path = new Path2D();
    corners.forEach((corner, k) => image.trace(corner, corners[(k + 1) % 4], path));
    context.setLineDash([5 * density, 4 * density]);
    Object.assign(context, {strokeStyle: '#0072b2', lineWidth: density}).stroke(path);
    context.setLineDash([]);
  }

  drawProbes(context, density) {
    Object.assign(context, {strokeStyle: '#f0483e', fillStyle: LABEL_COLOURS.output, lineWidth: 1.6});
    for (const {name, points} of this.volume.probes.slice(0, MOST_SLICE_LABELS)) {
      const ends =
        points.map((point) => this.project(point).slice(0, 2).map((pixel) => pixel / density));
      const [x, y] = ends.at(-1);
      const lines =
        ends.length > 1 ? [ends] : [4, -4].map((rise) => [[x - 4, y - rise], [x + 4, y + rise]]);
      for (const line of lines) strokeLine(context, ...line);
      context.fillText(name, x + 8, y - 8, 200);
    }
  }

  drawAxes(context) {
    Object.assign(context, {strokeStyle: INK, fillStyle: INK, lineWidth: 1.2, textAlign: 'center'});
    this.axes.forEach((name, axis) => {
      const at = (length) =>
        [50 + length * this.frame[0][axis], SOLIDS_HEIGHT - 50 + length * this.frame[1][axis]];
      strokeLine(context, at(0), at(30));
      context.fillText(name, ...at(41));
    });
  }
}
