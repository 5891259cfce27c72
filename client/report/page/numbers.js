// Numbers as people read them, and the ticks of axes.

const PREFIXES = ['a', 'f', 'p', 'n', 'µ', 'm', '', 'k', 'M', 'G', 'T'];

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const decadeBelow = (value) => 10 ** Math.floor(Math.log10(value));
const roundStep = (least) =>
  [1, 2, 5, 10].map((n) => n * decadeBelow(least)).find((step) => step >= least);
const numberText = (value, digits = 12) => String(+value.toPrecision(digits)).replace('-', '−');

function prefixedUnit(siName, magnitude) {
  const thousands = magnitude > 0 ? clamp(Math.floor(Math.log10(magnitude) / 3), -6, 4) : 0;
  return {name: PREFIXES[thousands + 6] + siName, size: 1000 ** thousands};
}

function quantityText(value, siName, digits) {
  const unit = prefixedUnit(siName, Math.abs(value));
  return `${(value / unit.size).toPrecision(digits).replace('-', '−')} ${unit.name}`;
}

// An axis has a title, ticks as [position, text], and `position`, which maps a value to 0..1.

function linearAxis(name, low, high, unit, count) {
  const span = (high - low) / unit.size;
  const middle = (low + high) / 2 / unit.size;
  const grain = 10 * decadeBelow(span);
  const offset = Math.abs(middle) > 1000 * span ? Math.round(middle / grain) * grain : 0;
  const start = low / unit.size - offset;
  let step = roundStep(span / count);
  // One tick alone gives no scale.
  while (Math.floor((start + span) / step) <= Math.ceil(start / step)) step = roundStep(step / 2.6);
  const ticks = [];
  for (let n = Math.ceil(start / step - 1e-6); n <= (start + span) / step + 1e-6; ++n) {
    ticks.push([(n * step - start) / span, numberText(n * step)]);
  }
  const from = offset ? `, from ${numberText(offset, 15)} ${unit.name}` : '';
  return {
    title: `${name} (${unit.name})${from}`,
    ticks,
    position: (value) => (value - low) / (high - low),
  };
}

// Over whole decades.
function logarithmicAxis(title, values) {
  const low = Math.floor(Math.log10(Math.min(...values)));
  const high = Math.floor(Math.log10(Math.max(...values))) + 1;
  const raised = (power) =>
    [...String(power)].map((digit) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[digit] ?? '⁻').join('');
  const position = (value) => (Math.log10(value) - low) / (high - low);
  const ticks = [];
  for (let power = low; power <= high; power += Math.ceil((high - low) / 9)) {
    ticks.push([(power - low) / (high - low), `10${raised(power)}`]);
    for (const digit of high - low <= 2 && power < high ? [2, 5] : []) {
      ticks.push([position(digit * 10 ** power), `${digit}·10${raised(power)}`]);
    }
  }
  return {title, ticks, position};
}

// The device's own unit, unless a span this wide reads badly in it.
const lengthUnit = (device, span) =>
  (span >= 0.05 * device.unit.size ? device.unit : prefixedUnit('m', span / 2));
