// The surfaces of a 3D field, in a view that can be turned. It paints its own pixels, and so needs
// no graphics hardware.

const SOLIDS_HEIGHT = 520;
const DRAFT_DENSITY = 0.75;
// Between the normals of two triangles whose common side is drawn.
const SHARP_COSINE = 0.7;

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

// The pairs of nodes at which a surface ends or has an edge.
function sharpSides(triangles, {values, reduced}) {
  const sides = new Map();
  for (let i = 0; i < triangles.length; i += 3) {
    const corners = triangles.subarray(i, i + 3);
    const normal = normalOf(values, ...corners.map((node) => NODE_NUMBERS * node));
    corners.forEach((a, k) => {
      const b = corners[(k + 1) % 3];
      const key = Math.min(a, b) * values.length + Math.max(a, b);
      if (!sides.has(key)) sides.set(key, {a, b, normals: []});
      sides.get(key).normals.push(normal);
    });
  }
  return [...sides.values()].filter(({normals: [first, second, third]}) => {
    if (!second) return true;
    if (third || dot(first, first) * dot(second, second) === 0) return false;
    // A sheet folds back at its rim, but a reduced surface may do so anywhere.
    return dot(first, second) < SHARP_COSINE && (!reduced || dot(first, second) > -0.5);
  });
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

// Pixels with depths. A vertex is four numbers: its pixel, its depth, and a value to interpolate.
class DepthImage {
  // `isCut(x, y, depth)` says what to leave out.
  constructor(width, height, isCut) {
    Object.assign(this, {width, height, isCut, image: new ImageData(width, height)});
    this.bytes = this.image.data.fill(255);
    this.depths = new Float32Array(width * height).fill(-Infinity);
  }

  // Calls `paint(pixel, depth, value)` wherever nothing hides the triangle.
  fill(vertices, a, b, c, bias, paint) {
    const ax = vertices[a], ay = vertices[a + 1];
    const ux = vertices[b] - ax, uy = vertices[b + 1] - ay;
    const vx = vertices[c] - ax, vy = vertices[c + 1] - ay;
    const area = ux * vy - uy * vx;
    const left = Math.max(Math.round(ax + Math.min(0, ux, vx)), 0);
    const right = Math.min(Math.round(ax + Math.max(0, ux, vx)), this.width);
    const bottom = Math.min(Math.round(ay + Math.max(0, uy, vy)), this.height);
    for (let y = Math.max(Math.round(ay + Math.min(0, uy, vy)), 0); y < bottom; ++y) {
      for (let x = left; x < right; ++x) {
        const px = x + 0.5 - ax, py = y + 0.5 - ay;
        const s = (px * vy - py * vx) / area, t = (ux * py - uy * px) / area, r = 1 - s - t;
        if (!(s >= 0 && t >= 0 && r >= 0)) continue;
        const depth = r * vertices[a + 2] + s * vertices[b + 2] + t * vertices[c + 2];
        const pixel = y * this.width + x;
        if (depth + bias <= this.depths[pixel] || this.isCut(x + 0.5, y + 0.5, depth)) continue;
        paint(pixel, depth + bias, r * vertices[a + 3] + s * vertices[b + 3] + t * vertices[c + 3]);
      }
    }
  }

  set(pixel, depth, colour, light) {
    this.depths[pixel] = depth;
    for (let k = 0; k < 3; ++k) this.bytes[4 * pixel + k] = light * colour[k];
  }

  // As tinted glass does, so that the order is of no account.
  tint(pixel, shares) {
    for (let k = 0; k < 3; ++k) this.bytes[4 * pixel + k] *= shares[k];
  }

  // Adds the stretches of a line that nothing hides to a path.
  trace(from, to, path) {
    const steps = clamp(Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1]) / 2), 1, 4000);
    for (let step = 0, drawing = false; step <= steps; ++step) {
      const [x, y, depth] = mixed(from, to, step / steps);
      const pixel = clamp(Math.floor(y), 0, this.height - 1) * this.width +
        clamp(Math.floor(x), 0, this.width - 1);
      const shows = depth + 4 > this.depths[pixel] && !this.isCut(x, y, depth);
      if (shows) path[drawing ? 'lineTo' : 'moveTo'](x, y);
      drawing = shows;
    }
  }
}

class SolidView {
  constructor(canvas, volume, {device, colours}) {
    Object.assign(this, {canvas, volume, colours, axes: device.axes, camera: new Orbit()});
    this.surfaces = volume.surfaces.map((surface) => {
      const triangles = volume.trianglesOf(surface);
      return {...surface, triangles, sides: sharpSides(triangles, volume)};
    });
  }

  // `switches` has the slice, the shade and its scale; whether each surface is `shown`; and whether
  // they are `coloured` by the field, `clear` where they are outer walls, and `cut` at the slice.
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
      scale: camera.zoom * Math.min(width, 1.12 * height) / this.volume.size,
      center: [width / 2 + density * camera.x, height / 2 + density * camera.y, 0]});

    const image = new DepthImage(width, height, switches.cut ? this.cutter() : () => false);
    const vertices = this.nodeVertices();
    const shown = this.surfaces.filter((_, index) => switches.shown[index]);
    const isClear = ({outer}) => outer && switches.clear;
    for (const surface of shown) if (!isClear(surface)) this.addOpaque(surface, vertices, image);
    if (switches.cut) this.addSlice(image);
    for (const surface of shown) if (isClear(surface)) this.addClear(surface, vertices, image);
    const edges = new Path2D();
    for (const {a, b} of shown.flatMap(({sides}) => sides)) {
      image.trace(...[a, b].map((node) => [...vertices.subarray(4 * node, 4 * node + 3)]), edges);
    }
    const context = canvas.getContext('2d');
    context.putImageData(image.image, 0, 0);
    Object.assign(context, {strokeStyle: '#1b2230c0', lineWidth: 0.9 * density}).stroke(edges);
    this.drawPlane(context, image, density);
    context.scale(density, density);
    Object.assign(context, {font: '12px system-ui, sans-serif', textBaseline: 'middle'});
    this.drawProbes(context, density);
    this.drawAxes(context);
    if (!switches.coloured && !switches.cut) return;
    context.translate(0, 20);
    drawColourBar(context, switches.scale, this.colours, width / density - 88, SOLIDS_HEIGHT - 40);
  }

  // Takes away what lies between the slice and the eye.
  cutter() {
    const {axis, position} = this.switches.slice;
    const toEye = Math.sign(this.frame[2][axis]);
    const [right, down, near] = this.frame.map((along) => toEye * along[axis]);
    const limit = dot([right, down, near], this.center) + toEye * this.scale * position;
    return (x, y, depth) => right * x + down * y + near * depth > limit + 0.01;
  }

  colourIndex(value) {
    return 255 * scalePosition(this.switches.scale, value);
  }

  colourAt(index) {
    return this.colours[clamp(Math.round(index), 0, 255)] ?? this.colours[0];
  }

  nodeVertices() {
    const {volume: {values, level}, switches: {shade}} = this;
    const vertices = new Float64Array(4 * values.length / NODE_NUMBERS).fill(NaN);
    for (const {triangles} of this.surfaces) {
      for (const node of triangles) {
        if (!Number.isNaN(vertices[4 * node])) continue;
        const value = shadeValue(values, NODE_NUMBERS * node + 3, shade) +
          (shade === 'potential' ? level : 0);
        vertices.set(this.project(values.subarray(NODE_NUMBERS * node)), 4 * node);
        vertices[4 * node + 3] = this.colourIndex(value);
      }
    }
    return vertices;
  }

  addOpaque({triangles, colour, condition}, vertices, image) {
    for (let i = 0; i < triangles.length; i += 3) {
      const a = 4 * triangles[i], b = 4 * triangles[i + 1], c = 4 * triangles[i + 2];
      const normal = normalOf(vertices, a, b, c);
      const fromInside = normal[2] < 0;
      if (fromInside && !condition) continue;
      const lit = Math.max(dot(normal, [-0.3, -0.55, 0.78]) * (fromInside ? -1 : 1), 0);
      const {coloured} = this.switches;
      const light = coloured ? 0.8 + 0.22 * lit : 0.58 + 0.45 * lit;
      // A condition covers its region, and a sheet's near face its far one.
      image.fill(vertices, a, b, c, condition ? 0.1 + 0.1 * fromInside : 0, (pixel, depth, value) =>
        image.set(pixel, depth, coloured ? this.colourAt(value) : colour, light));
    }
  }

  addClear({triangles, colour, condition}, vertices, image) {
    for (let i = 0; i < triangles.length; i += 3) {
      const a = 4 * triangles[i], b = 4 * triangles[i + 1], c = 4 * triangles[i + 2];
      // Darker where it is seen edge-on, which outlines what is round.
      const slant = (1 - Math.abs(normalOf(vertices, a, b, c)[2])) ** 4;
      const strength = (condition ? 0.12 : 0.3) * (1 + 2 * slant);
      const shares = colour.map((part) => 1 - strength * (1 - part / 255));
      image.fill(vertices, a, b, c, -0.3, (pixel) => image.tint(pixel, shares));
    }
  }

  addSlice(image) {
    const {slice, slice: {field, axes}, shade} = this.switches;
    const limits = axes.map((axis) => this.scale * this.volume.extent[axis] / 2 + 1);
    const directions = axes.map((axis) => this.frame.map((along) => along[axis]));
    const beyond = (x, y, depth) => directions.some((along, k) =>
      Math.abs(dot(along, [x - this.center[0], y - this.center[1], depth])) > limits[k]);
    const {isCut} = image;
    image.isCut = slice.kind.open ? beyond : () => false;
    for (let t = 0; t < field.size; ++t) {
      const vertices = [[0, 0], [1, 0], [0, 1]].flatMap(([u, v]) => {
        const {x, y, values} = field.sample(t, u, v);
        return [...this.project(this.inPlane(x, y)), this.colourIndex(shadeValue(values, 0, shade))];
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
