// Fills the page from its data.

function addTo(id, children, selector = null) {
  byId(id).hidden &&= children.length === 0;
  filled(selector ? byId(id).querySelector(selector) : byId(id), {}, children);
}

const sideBySide = (children) => html('div', {class: 'columns'}, children);

function fillPage(data) {
  byId('kind').append(data.kind);
  byId('ending').append(data.ending);
  byId('ending').classList.toggle('short', data.fellShort);
  document.querySelector('footer').append(`Made by denkai, from job ${data.id}.`);
  addTo('warnings', data.warnings.map((text) => html('li', {}, text)), 'ul');
  if (data.outputs.rows.length > 0) addTo('outputs', [tableOf(data.outputs)]);
  if (data.matrices.length > 0) {
    addTo('outputs', [sideBySide(data.matrices.map((matrix) => tableOf(matrix, 'numeric')))]);
  }
  addTo('profiles', data.profiles.map((profile) => html('div', {},
    html('h3', {}, profile.name),
    sideBySide(profileCharts(profile, data.device)),
    profile.stride > 1 ? noteOf(`One point in ${profile.stride}; its CSV file has all.`) : [])));
  addTo('curves', data.curves.map(curveChart), '.columns');
  addTo('bh', data.bhCurves.slice(0, MOST_BH_CHARTS).map(bhChart), '.columns');
  addTo('convergence', [
    data.errors.length > 0 ?
      convergenceChart(data.errors, data.tolerance) : noteOf('No step has an error to plot.'),
    tableOf(data.steps, 'numeric')], '.columns');
  addTo('job', data.job.map((table) => tableOf(table)), '.columns');
}

const report = JSON.parse(byId('data').textContent);
const view = new View(byId('view'), report);
fillPage(report);
if (!report.volume?.absent) bindCamera(view); // first, so that the read-out is of the moved view
const solids = report.volume ? bindVolume(view, report) : null;
if (!solids) bindSwitches(view, report);
