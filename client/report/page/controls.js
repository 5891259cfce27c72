// What the reader can do with the view: move it, switch its parts, page its steps, and turn its
// phase.

const CYCLE_MILLISECONDS = 5000;
const USAGE =
  'Drag to pan, and scroll to zoom. Read-outs have no error estimate; a probe output does.';

// The ids of the view's buttons start with `prefix`.
function bindCamera(view, prefix = '') {
  const {canvas, camera} = view;
  const pointers = new Map();
  canvas.addEventListener('pointerdown', (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, view.pixelOf(event));
  });
  canvas.addEventListener('lostpointercapture', (event) => pointers.delete(event.pointerId));
  canvas.addEventListener('pointermove', (event) => {
    const [from, to] = [pointers.get(event.pointerId), view.pixelOf(event)];
    if (!from) return;
    const pivot = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (pivot) {
      const spread = ([x, y]) => Math.hypot(x - pivot[0], y - pivot[1]) + 1;
      camera.zoomAbout(spread(to) / spread(from), ...pivot);
    } else {
      camera.pan(to[0] - from[0], to[1] - from[1], event.shiftKey);
    }
    pointers.set(event.pointerId, to);
    view.follow();
  });
  canvas.addEventListener('wheel', (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    camera.zoomAbout(Math.exp(-pixels / 400), ...view.pixelOf(event));
    view.follow();
  }, {passive: false});

  const moves = {
    'zoom-in': () => camera.zoomAbout(2),
    'zoom-out': () => camera.zoomAbout(0.5),
    'fit': () => camera.fit(),
  };
  for (const [id, move] of Object.entries(moves)) {
    byId(prefix + id).addEventListener('click', () => {
      move();
      view.paint();
    });
  }
  addEventListener('resize', () => view.paint());
}

function linesText(layer, view) {
  if (view.atPhase) return layer.cycle.text && `${layer.cycle.text}. The scales hold for every phase.`;
  if (!view.device.harmonic) return layer.levels && `${layer.levels}.`;
  return `${layer.levels ? `${layer.levels}, at phase 0°.` : 'At phase 0° there are no flux lines.'} ` +
    "A vector's peak is the root of the sum of its components' squared peaks.";
}

function scaleRemarks({scale, device: {stretch, axes}}) {
  const stretched = axes[stretch > 1 ? 1 : 0];
  return [
    scale.openAbove && 'Small spots, such as sharp corners, exceed the colour scale.',
    Math.abs(stretch - 1) > 0.01 &&
      `Not to scale: ${stretched} is stretched ${Math.round(Math.max(stretch, 1 / stretch))} times.`,
  ];
}

function captionOf(data, layer, view) {
  const missing = data.steps.rows.length - data.layers.length;
  return [
    linesText(layer, view),
    data.device.thinSkin && `The thinnest skin is ${data.device.thinSkin} deep: zoom in to see it.`,
    ...scaleRemarks(view),
    data.device.open && 'The colours end with the mesh; the solution allows for all space beyond.',
    layer.reduced,
    missing > 0 && `The fields of ${missing} of the steps were too large to include, or not kept.`,
    USAGE,
  ].filter(Boolean).join(' ');
}

// The slider and the play button. `update` shows the view as the switches have it.
function bindPhase(view, readout, update) {
  const {time, phase, play} = byId('switches').elements;
  let frame = null;
  const turn = () => {
    byId('degrees').textContent = `${phase.value}°`;
    time.value = 'instant';
    if (!view.atPhase) return update();
    view.showPhase(+phase.value);
    readout.update();
  };
  const pause = () => {
    cancelAnimationFrame(frame);
    frame = null;
    play.textContent = 'Play';
  };
  play.addEventListener('click', () => {
    if (frame !== null) return pause();
    const [first, start] = [+phase.value, performance.now()];
    const advance = () => {
      phase.value = (first + 360 * (performance.now() - start) / CYCLE_MILLISECONDS) % 360;
      turn();
      frame = requestAnimationFrame(advance);
    };
    play.textContent = 'Pause';
    advance();
  });
  phase.addEventListener('input', () => {
    pause();
    turn();
  });
  for (const radio of time) radio.addEventListener('input', pause);
  byId('degrees').textContent = `${phase.value}°`;
  byId('cycle').hidden = false;
}

function addShades(shades) {
  filled(byId('shades'), {}, shades.map(({key, symbol}) =>
    html('label', {}, html('input', {type: 'radio', name: 'shade', value: key}), symbol)));
  byId('switches').elements.shade.value = shades.find(({main}) => main).key;
}

function linesWanted() {
  const inputs = byId('switches').elements;
  return Object.fromEntries(['contours', 'fieldLines', 'mesh', 'names']
    .map((name) => [name, inputs[name].checked && !inputs[name].disabled]));
}

function bindSwitches(view, data) {
  const device = view.device = unpackDevice(data.device);
  const curves = new Map(data.bhCurves.map(({material, table}) => [material, new BhTable(table)]));
  addShades(data.shades);
  const readout = new Readout(view, device.axes);
  const inputs = byId('switches').elements;
  const unpacked = [];
  let index = data.layers.findIndex((layer) => layer.final);

  const update = () => {
    const layer = data.layers[index];
    inputs.fieldLines.disabled = !layer.fieldLines;
    inputs.mesh.disabled = Boolean(layer.meshless) && !layer.field.ticks;
    byId('mesh-name').textContent = layer.field.ticks ? 'Panels' : 'Mesh';
    inputs.previous.disabled = index === 0;
    inputs.next.disabled = index === data.layers.length - 1;
    const peak = device.harmonic && inputs.time.value === 'peak';
    const switches =
      {shade: inputs.shade.value, phase: peak ? null : +inputs.phase.value, ...linesWanted()};
    byId('step').textContent = `Step ${layer.step + 1} of ${data.steps.rows.length}`;
    byId('convergence').querySelectorAll('tbody tr')
      .forEach((row, step) => row.classList.toggle('shown', step === layer.step));
    view.show(unpacked[index] ??= new Layer(layer, device, curves), switches);
    byId('caption').textContent = captionOf(data, layer, view);
    readout.update();
  };

  if (device.magnetic) {
    byId('contours-name').textContent = 'Flux lines';
    inputs.fieldLines.parentElement.hidden = true;
  }
  if (device.harmonic) bindPhase(view, readout, update);
  byId('switches').addEventListener('change', update);
  for (const [id, turn] of [['previous', -1], ['next', 1]]) {
    byId(id).addEventListener('click', () => {
      index += turn;
      update();
    });
  }
  update();
}
