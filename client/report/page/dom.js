// Builds the page's elements. Strings only ever become text, never markup.

const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat()) node.append(child);
  return node;
}

const html = (tag, attributes, ...children) =>
  filled(document.createElement(tag), attributes, children);

const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

const noteOf = (text) => html('p', {class: 'note'}, text);

function tableOf({title, note, columns, rows}, style = '') {
  const head = html('thead', {}, html('tr', {}, columns.map((text) => html('th', {}, text))));
  const body = html('tbody', {}, rows.map(([name, ...cells]) =>
    html('tr', {}, html('th', {scope: 'row'}, name), cells.map((text) => html('td', {}, text)))));
  return html('div', {class: `table ${style}`},
    title ? html('h3', {}, title) : [],
    html('table', {}, columns.length ? head : [], body),
    note ? noteOf(note) : []);
}
