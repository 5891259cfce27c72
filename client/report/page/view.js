// The picture of the field.

const MARGINS = {left: 72, top: 10, right: 108, bottom: 46};

class View {
  // It needs a `device` before it is shown.
  constructor(canvas, {shades, colours}) {
    Object.assign(this, {canvas, shades, colours, camera: new Camera()});
  }

  get device() { return this.camera.device; }
  set device(device) { this.camera.device = device; }

  // `switches` has the shade; the phase in degrees, or null for peak amplitudes; and whether to
  // draw contours, fieldLines, mesh and names.
  show(layer, switches) {
    Object.assign(this, {layer, switches});
    this.paint();
  }

  get turn() {
    return this.switches.phase === null ? null : turnOf(this.switches.phase);
  }

  // Whether it shows one phase of an alternating field.
  get atPhase() {
    return this.device.harmonic && this.switches.phase !== null;
  }

  get scale() {
    const {scale, peakScale} = this.shades.find(({key}) => key === this.switches.shade);
    return this.switches.phase === null ? peakScale : scale;
  }

  // Computes the colours anew for the camera as it now is.
  paint() {
    const {canvas, camera, switches: {shade}} = this;
    clearTimeout(this.pending);
    const room = Math.max(canvas.clientWidth - MARGINS.left - MARGINS.right, 100);
    camera.resize(room, 200, 620);
    this.left = MARGINS.left + Math.round((room - camera.width) / 2);
    const height = camera.height + MARGINS.top + MARGINS.bottom;
    canvas.style.height = `${height}px`;
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(height * devicePixelRatio);
    const raster = new Raster(camera, Math.min(devicePixelRatio, 2), this.layer, shade);
    this.painted = {
      raster,
      window: camera.window,
      mesh: this.switches.mesh ? this.layer.meshPaths(camera) : [],
      fieldLines: this.switches.fieldLines ? this.layer.fieldLinesIn(raster, camera) : [],
    };
    this.showPhase(this.switches.phase);
  }

  // Quicker than `paint`, as the facets stay.
  showPhase(phase) {
    const {painted} = this;
    this.switches.phase = phase;
    painted.raster.paint(this.scale, this.colours, this.turn);
    const traced = this.atPhase ? null : this.layer.contours;
    painted.contours = traced ?? painted.raster.fluxLines(this.turn);
    this.draw();
  }

  // While the camera moves, the old colours move with it.
  follow() {
    this.painted.mesh = [];
    this.draw();
    clearTimeout(this.pending);
    this.pending = setTimeout(() => this.paint(), 120);
  }

  // Where a pointer is, in the camera's pixels.
  pixelOf({clientX, clientY}) {
    const box = this.canvas.getBoundingClientRect();
    return [clientX - box.left - this.left, clientY - box.top - MARGINS.top];
  }

  draw() {
    const {camera, switches} = this;
    const context = this.canvas.getContext('2d');
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.fillStyle = '#fff';
    context.fillRect(0, 0, this.canvas.clientWidth, this.canvas.clientHeight);
    context.translate(this.left, MARGINS.top);
    Object.assign(context, {font: '12px system-ui, sans-serif', textBaseline: 'middle',
      lineJoin: 'round', lineCap: 'round'});
    context.save();
    context.beginPath();
    context.rect(0, 0, camera.width, camera.height);
    context.clip();
    this.drawModel(context);
    if (switches.names) drawLabels(context, this.device.labels, camera);
    // A marker has the direction of a current at its own phase, and so would be wrong at others.
    if (switches.names && !this.atPhase) drawMarkers(context, this.device.markers, camera);
    context.restore();
    drawAxes(context, this.device, camera);
    drawColourBar(context, this.scale, this.colours, camera.width + 20, camera.height);
  }

  drawModel(context) {
    const {camera, switches, layer} = this;
    let first = 0;
    for (const {loops, solid} of this.device.bodies) {
      context.fillStyle = solid ? '#c9ced6' : '#fff';
      context.fill(this.pathOf(this.device.loops.slice(first, first += loops)), 'evenodd');
    }
    const [left, bottom, right, top] = this.painted.window;
    context.drawImage(this.painted.raster.canvas, camera.pixelX(left), camera.pixelY(top),
      (right - left) * camera.scaleX, (top - bottom) * camera.scaleY);

    const stroke = (paths, strokeStyle, lineWidth) =>
      Object.assign(context, {strokeStyle, lineWidth}).stroke(this.pathOf(paths));
    stroke(this.painted.mesh, '#05070cb0', 0.7);
    for (const [shown, paths, colour] of [[switches.contours, this.painted.contours, '#ffffffe0'],
      [switches.fieldLines, this.painted.fieldLines, '#ff8a4c']]) {
      if (!shown) continue;
      // A dark edge keeps a light line visible on yellow, where flux lines crowd.
      stroke(paths, this.device.magnetic ? '#00000040' : '#00000024', 2.6);
      stroke(paths, colour, 1);
    }
    stroke(this.device.boundaryProfiles, '#f0483e', 6.4);
    stroke(this.device.boundaryProfiles, '#fff', 4);
    // Most of a magnetic picture may be dark.
    if (this.device.magnetic) stroke(this.device.outlines, '#ffffff50', 2.4);
    stroke(this.device.outlines, INK, 1);
    stroke(this.device.insulators, '#e9a8f2', 2.2);
    stroke(this.device.conditions, INK, 2.2);
    const ticks = switches.mesh ? tickPaths(layer.field, camera) : [];
    stroke(ticks, '#fff', 3);
    stroke(ticks, INK, 1.2);
    const probes = this.device.probes
      .flatMap((path) => (path.length > 2 ? [path] : this.crossAt(path)));
    stroke(probes, '#fff', 3.2);
    stroke(probes, '#f0483e', 1.6);
    if (this.device.axisymmetric) this.drawAxisOfSymmetry(context);
  }

  drawAxisOfSymmetry(context) {
    const x = this.camera.pixelX(-this.device.origin[0]);
    context.fillStyle = '#fff';
    context.fillRect(0, 0, Math.max(x, 0), this.camera.height);
    context.setLineDash([14, 4, 2, 4]);
    strokeLine(Object.assign(context, {strokeStyle: INK, lineWidth: 1}),
      [x, 0], [x, this.camera.height]);
    context.setLineDash([]);
  }

  crossAt([x, y]) {
    const [dx, dy] = [4 / this.camera.scaleX, 4 / this.camera.scaleY];
    return [[x - dx, y - dy, x + dx, y + dy], [x - dx, y + dy, x + dx, y - dy]];
  }

  pathOf(paths) {
    const {camera} = this;
    const result = new Path2D();
    for (const path of paths) {
      for (let i = 0; i < path.length; i += 2) {
        result[i === 0 ? 'moveTo' : 'lineTo'](camera.pixelX(path[i]), camera.pixelY(path[i + 1]));
      }
    }
    return result;
  }
}
