// What the reader can do with a 3D field: pick a slice, and turn, paint and strip its solids.

const SLIDER_STEPS = 1000;

function sliceCaption({volume, device}, view) {
  return [
    volume.levelsText && `${volume.levelsText}.`,
    view.switches.fieldLines && 'Arrows follow the flux, and are shorter where it leaves the plane.',
    ...scaleRemarks(view),
    'Grey is not part of the domain.',
    device.open && 'The colours end with the mesh; the solution allows for all space beyond.',
    volume.coarse && `${volume.coarse}.`,
    volume.reduced,
    USAGE,
  ].filter(Boolean).join(' ');
}

// The axis, the slider and the typed position. Calls `show(axis, position)` when they change.
function bindPlane({origin, extent, focus}, {unit}, show) {
  const {axis, slider, position} = byId('switches').elements;
  const positions = [...focus];
  const update = (source) => {
    const k = +axis.value;
    if (source === slider) positions[k] = (slider.value / SLIDER_STEPS - 0.5) * extent[k];
    if (source === position && position.value !== '') {
      positions[k] = clamp(position.value * unit.size - origin[k], -extent[k] / 2, extent[k] / 2);
    }
    slider.value = (positions[k] / extent[k] + 0.5) * SLIDER_STEPS;
    const places = clamp(6 - Math.floor(Math.log10(extent[k] / unit.size)), 0, 20);
    position.value = +((positions[k] + origin[k]) / unit.size).toFixed(places);
    show(k, positions[k]);
  };
  slider.addEventListener('input', () => update(slider));
  for (const input of [...axis, position]) input.addEventListener('change', () => update(input));
  byId('switches').addEventListener('submit', (event) => event.preventDefault());
  slider.max = SLIDER_STEPS;
  byId('unit').textContent = unit.name;
  byId('plane').hidden = false;
  update(null);
}

function solidsCaption({faces, switches: {paint, scale, slice, shown, clear}}) {
  const coated = shown.filter(({coats}) => coats.get(paint));
  const rough = paint?.quantity === SURFACE_FLUX ? coated.filter((surface) => surface.rough) : [];
  return [
    paint?.isRate && coated.some(({coats}) => coats.get(paint).least < 0) &&
      'The scale leaves out negative rates.',
    (scale?.openAbove || scale?.openBelow) && 'Values go beyond a pointed end of the scale.',
    paint && coated.length < shown.length &&
      `Grey faces have no ${paint.isRate ? 'metal' : 'condition, or are insulating'}.`,
    clear && coated.some(({outer}) => outer) &&
      'Outer walls are painted where their inner side shows.',
    rough.length > 0 && `On ${rough.length < coated.length ? 'some' : 'these'} electrodes the ` +
      "density is from the mesh's nodes, and is rough near edges.",
    faces.reduced,
    slice && 'The dashed frame is that of the slice below.',
    'Drag to turn, with Shift to move, and scroll to zoom. Read-outs have no error estimate.',
  ].filter(Boolean).join(' ');
}

// Returns what shows the solids as their switches have it, given the slice's own.
function bindSolids(solids, {device}) {
  const {faces, faces: {surfaces, paints}} = solids;
  const form = byId('solid-switches');
  const boxes = surfaces.map(() => html('input', {type: 'checkbox', checked: ''}));
  filled(byId('surfaces'), {}, surfaces.map(({name, colour}, index) => html('label', {},
    boxes[index], html('span', {class: 'swatch', style: `background: rgb(${colour})`}), name)));
  filled(byId('paints'), {}, paints.map(({key, symbol}) =>
    html('label', {}, html('input', {type: 'radio', name: 'paint', value: key}), symbol)));
  if (!device.magnetic && paints.length > 0) form.elements.paint.value = paints[faces.main].key;
  byId('solids').hidden = false;

  let sliced = {};
  const update = () => {
    const {paint: {value: key}, clear: {checked: clear}, cut: {checked: cut}} = form.elements;
    const paint = paints.find((other) => other.key === key);
    const shown = surfaces.filter((_, index) => boxes[index].checked);
    const scale = cut && key === sliced.shade ? sliced.sliceScale : scaleFor(shown, paint);
    solids.show({...sliced, shown, paint, scale, clear, cut});
    byId('surfaces').classList.toggle('painted', Boolean(paint));
    byId('solid-caption').textContent = solidsCaption(solids);
  };
  form.addEventListener('change', update);
  return (switches) => {
    sliced = switches;
    update();
  };
}

// Calls `showSolids` whenever the slice changes.
function bindSlice(view, volume, data, showSolids) {
  const inputs = byId('switches').elements;
  byId('steps').hidden = true;
  byId('field-lines-name').textContent = 'Arrows';
  inputs.fieldLines.checked = data.device.magnetic;
  inputs.mesh.disabled = Boolean(volume.reduced);
  if (volume.grid) byId('mesh-name').textContent = 'Grid';
  addShades(data.shades);

  let slice;
  let readout;
  const update = () => {
    view.show(slice, {shade: inputs.shade.value, phase: 0, ...linesWanted()});
    byId('caption').textContent = sliceCaption(data, view);
    (readout ??= new Readout(view, data.device.axes)).update();
    showSolids({slice, shade: inputs.shade.value, sliceScale: view.scale});
  };
  bindPlane(volume, data.device, (axis, position) => {
    const turned = axis !== slice?.axis;
    slice = new Slice(volume, data.device, axis, position);
    view.device = slice.device();
    if (turned) view.camera.fit();
    if (turned && readout) readout.point = null;
    update();
  });
  byId('switches').addEventListener('change', ({target}) => {
    if (!byId('plane').contains(target)) update();
  });
}

// Returns the view of the solids.
function bindVolume(view, data) {
  const volume = new Volume(data.volume);
  const solids = new SolidView(byId('solid-view'), volume, new Faces(data.faces), data);
  const showSolids = bindSolids(solids, data);
  if (volume.absent) {
    for (const id of ['switches', 'view', 'readout', 'cut']) byId(id).style.display = 'none';
    byId('caption').textContent = `${volume.absent}. Probes and profiles give the field anywhere.`;
    showSolids({});
  } else {
    bindSlice(view, volume, data, showSolids);
  }
  bindCamera(solids, 'solid-');
  solids.paint();
  solids.readout = new FaceReadout(solids, data.device);
  return solids;
}
