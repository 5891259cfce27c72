// The values under the pointer.

class Readout {
  // `axes` names the components of vectors.
  constructor(view, axes) {
    const {device, shades, camera} = view;
    this.view = view;
    const inParts = device.magnetic || axes.length === 3;
    // A row with an axis shows that component of a vector.
    this.rows = shades.flatMap((shade) => [shade, ...(inParts && shade.main ?
      axes.map((name, axis) => ({...shade, symbol: shade.symbol[1] + name, axis})) : [])]);
    this.cells = Array.from({length: this.rows.length + 3},
      () => html('div', {}, html('dt', {}), html('dd', {})));
    byId('readout').append(...this.cells);
    byId('readout').classList.toggle('wide', device.magnetic && axes.length === 2);
    for (const type of ['pointermove', 'pointerdown']) {
      view.canvas.addEventListener(type, (event) => {
        this.point = camera.pointAt(...view.pixelOf(event));
        this.update();
      });
    }
  }

  coordinateText(axis) {
    const {device: {origin, unit}, camera} = this.view;
    const scale = axis === 0 ? camera.scaleX : camera.scaleY;
    const places = clamp(Math.ceil(Math.log10(scale * unit.size)) + 1, 0, 15);
    const value = (this.point[axis] + origin[axis]) / unit.size;
    return `${value.toFixed(places).replace('-', '−')} ${unit.name}`;
  }

  valueText({key, unit, axis}, sample) {
    const {layer, turn} = this.view;
    const phasor =
      axis === undefined ? layer.phasorOf(sample, key) : layer.componentOf(sample, key, axis);
    const scalar = isScalar(key) || axis !== undefined;
    const value = valueOf(phasor, scalar, turn);
    const text = quantityText(value, unit, key === 'potential' ? 6 : 5);
    if (turn || !scalar || value === 0) return text;
    const degrees = Math.round(Math.atan2(phasor[2], phasor[0]) * 18000 / Math.PI) / 100;
    return `${text} ∠ ${degrees.toFixed(2).replace('-', '−')}°`;
  }

  update() {
    const {device, layer, atPhase, switches} = this.view;
    const when = atPhase ? ` at ${switches.phase}°` : device.harmonic ? ', peak' : '';
    const headings = [...device.axes, ...this.rows.map(({symbol}) => symbol + when), 'Region'];
    const texts = this.point ? [this.coordinateText(0), this.coordinateText(1)] : [];
    const sample = this.point && layer.field.sampleAt(...this.point);
    if (sample) {
      const {name, material} = layer.regions[sample.region];
      texts.push(...this.rows.map((row) => this.valueText(row, sample)), `${name}, ${material}`);
    }
    this.cells.forEach(({firstChild, lastChild}, i) => {
      firstChild.textContent = headings[i];
      lastChild.textContent = texts[i] ?? '–';
    });
  }
}
