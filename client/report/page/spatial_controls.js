// What the reader can do with a 3D field: pick a slice, and turn and strip its solids.

const SLIDER_STEPS = 1000;

function sliceCaption({volume, device}, view) {
  return [
    volume.levelsText && `${volume.levelsText}.`,
    view.switches.fieldLines && 'Arrows follow the flux, and are shorter where it leaves the plane.',
    ...scaleRemarks(view),
    'Grey is not part of the domain.',
    device.open && 'The colours end with the mesh; the solution allows for all space beyond.',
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

// Returns the view of the solids.
function bindVolume(view, data) {
  const volume = new Volume(data.volume);
  const solids = new SolidView(byId('solid-view'), volume, data);
  const inputs = byId('switches').elements;
  const options = byId('solid-switches').elements;
  const boxes = volume.surfaces.map(() => html('input', {type: 'checkbox', checked: ''}));
  filled(byId('surfaces'), {}, volume.surfaces.map(({name, colour}, index) => html('label', {},
    boxes[index], html('span', {class: 'swatch', style: `background: rgb(${colour})`}), name)));
  byId('solids').hidden = false;
  byId('steps').hidden = true;
  byId('field-lines-name').textContent = 'Arrows';
  inputs.fieldLines.checked = data.device.magnetic;
  inputs.mesh.disabled = Boolean(volume.reduced);
  if (volume.grid) byId('mesh-name').textContent = 'Grid';
  addShades(data.shades);

  let slice;
  let readout;
  const showSolids = () => solids.show({slice, shade: inputs.shade.value, scale: view.scale,
    shown: boxes.map(({checked}) => checked),
    ...Object.fromEntries(['coloured', 'clear', 'cut'].map((name) => [name, options[name].checked]))});
  const update = () => {
    view.show(slice, {shade: inputs.shade.value, phase: 0, ...linesWanted()});
    byId('caption').textContent = sliceCaption(data, view);
    (readout ??= new Readout(view, data.device.axes)).update();
    showSolids();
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
  byId('solid-switches').addEventListener('change', showSolids);
  bindCamera(solids, 'solid-');
  solids.paint();
  return solids;
}
