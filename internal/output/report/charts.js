// The tiles, the charts and the two matrices.

function drawTiles() {
  const { Before, After, Steps, History } = summary;
  const tile = (title, value, detail) => html('div', { class: 'tile' }, html('h3', {}, title), html('b', {}, value), note(detail));
  const left = key => {
    const percent = Math.floor(1000 * (Before[key] - After[key]) / Math.max(1, Before[key])) / 10;
    return tile(`${key} left`, count(After[key]), `of ${count(Before[key])}; ${percent < 0 ? `${-percent}% added` : `${percent}% removed`}`);
  };
  fill(byId('tiles'), {}, [
    left('Variables'), left('Products'), Before.Rows > 0 && left('Rows'),
    tile('Steps in the log', count(Steps), `by ${counted(activeRules.length, 'rule')}`),
    !!History && tile('Nodes', count(History.at(-1).Nodes), 'of the tree search'),
  ]);
}

// ticks returns a few round values between low and high.
function ticks(low, high, least) {
  const power = 10 ** Math.floor(Math.log10((high - low) / 4));
  const step = Math.max(least, [1, 2, 5, 10].map(k => k * power).find(k => (high - low) / k <= 4.5));
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step);
}

const label = value => (value || 0).toLocaleString('en-US', { maximumSignificantDigits: 10, notation: Math.abs(value) < 1e12 ? 'standard' : 'scientific' });

// frame puts empty axes into a box, and returns their scales.
function frame(id, title, width, low, high, leastStep = 0, word = label) {
  if (high - low <= 1e-9 * Math.abs(high)) high = low + Math.max(1, 1e-6 * Math.abs(low));
  const box = byId(id), marks = ticks(low, high, leastStep);
  const left = 12 + 6.6 * Math.max(6, ...marks.map(mark => word(mark).length)), right = box.clientWidth - 4, bottom = box.clientHeight - 20;
  const x = at => left + (right - left) * at / width;
  const y = value => bottom - (bottom - 8) * (value - low) / (high - low);
  const root = svg('svg', { role: 'img', 'aria-label': title }, marks.flatMap(mark => [
    svg('line', { x1: left, x2: right, y1: y(mark), y2: y(mark) }),
    svg('text', { x: left - 8, y: y(mark) + 4, 'text-anchor': 'end' }, word(mark)),
  ]));
  box.replaceChildren(root);
  const below = (at, text, anchor) => root.append(svg('text', { x: x(at), y: bottom + 15, 'text-anchor': anchor }, text));
  return { root, x, y, below };
}

function drawStages(id, key) {
  const stages = summary.Stages;
  const { root, x, y, below } = frame(id, `${key} left after each step`, stages.length, 0, Math.max(...stages.map(s => s[key])), 1);
  const slot = x(1) - x(0), width = slot < 8 ? slot : Math.min(slot - 2, 56);
  root.append(...stages.map((s, k) => {
    const height = Math.max(2, y(0) - y(s[key]));
    return svg('rect', { x: x(k + 0.5) - width / 2, width, y: y(0) - height, height, style: `fill: ${colour(s.Rule)}` },
      svg('title', {}, `${k ? `after ${s.Rule}` : 'as read'}: ${counted(s.Variables, 'variable')}, ${counted(s.Products, 'product')}`));
  }));
  below(0, `as read: ${count(stages[0][key])}`, 'start');
  below(stages.length, `reduced: ${count(stages.at(-1)[key])}`, 'end');
}

// bars returns a table of rows [name, colour, value, ...more values].
function bars(titles, rows) {
  const largest = Math.max(1, ...rows.map(row => row[2]));
  return html('table', { class: 'bars' }, headings(titles[0], '', ...titles.slice(1)), rows.map(([name, paint, ...values]) =>
    html('tr', {}, html('td', {}, name),
      html('td', {}, values[0] > 0 && html('div', { class: 'bar', style: `width: max(2px, ${100 * values[0] / largest}%); background: ${paint}` })),
      values.map(value => html('td', {}, count(value))))));
}

function drawCounts() {
  const rules = activeRules.map(a => [[dot(a.Rule), a.Rule], colour(a.Rule), a.Removed, a.Fixations]);
  byId('rules').append(rules.length ? bars(['rule', 'removed', 'fixations'], rules) : note('No rule found anything.'));
  const derived = summary.Derived ?? [], left = summary.Fixations ?? [];
  const sizes = Array.from({ length: Math.max(derived.length, left.length) }, (_, size) => [`${size}`, 'var(--accent)', derived[size] ?? 0, left[size] ?? 0])
    .filter(row => row[2] + row[3] > 0);
  byId('fixations').append(sizes.length ? bars(['size', 'derived', 'left'], sizes) : note('None was found.'));
}

function drawMatrix(id, title, { Variables, Products, Side, Cells }) {
  const canvas = html('canvas', { width: Side || 1, height: Side || 1, role: 'img', 'aria-label': `The matrix ${id} presolve` });
  const pen = canvas.getContext('2d'), theme = getComputedStyle(document.body);
  const paints = ['--positive', '--negative'].map(name => theme.getPropertyValue(name));
  new Int8Array(bytes(Cells).buffer).forEach((shade, at) => {
    if (shade === 0) return;
    pen.fillStyle = paints[+(shade < 0)];
    pen.globalAlpha = 0.15 + 0.85 * Math.abs(shade) / 127;
    pen.fillRect(at % Side, Math.floor(at / Side), 1, 1);
  });
  const cell = Variables > Side ? `; a cell spans about ${+(Variables / Side).toPrecision(3)}` : '';
  canvas.style.width = `${Math.max(25, 100 * Variables / Math.max(1, summary.Before.Variables))}%`;
  byId(id).replaceChildren(html('div', { class: 'matrix' }, Side ? canvas : note('Nothing is left.')), html('figcaption', {}, html('b', {}, title), ` ${counted(Products, 'product')}, ${counted(Variables, 'variable')}${cell}`));
}

// drawLines draws series of [seconds, value] as stairs. They start where they first come within the range.
function drawLines(id, title, series, low, high, leastStep = 0, word = label) {
  const end = Math.max(summary.History.at(-1).Seconds, 1e-4);
  const { root, x, y, below } = frame(id, title, end, low, high, leastStep, word);
  for (const [paint, points] of series.filter(([, points]) => points.length)) {
    const d = points.filter(([, value]) => low <= value && value <= high)
      .map(([at, value], k) => k ? `H${x(at)}V${y(value)}` : `M${x(at)} ${y(value)}`).join('');
    const [at, value] = points.at(-1);
    root.append(svg('path', { d, style: `stroke: ${paint}` }),
      svg('circle', { cx: x(at), cy: y(value), r: 4, style: `fill: ${paint}` }, svg('title', {}, word(value))));
  }
  for (const at of ticks(0, end, 0)) below(at, `${label(at)} s`, 'middle');
}

// drawValues leaves out the trivial first values, where they would flatten the rest.
function drawValues(bounds, bests) {
  const last = [bounds, bests].flatMap(points => points.slice(-1).map(point => point[1]));
  const all = [...bounds, ...bests].map(point => point[1]);
  if (all.length === 0) return;
  const reach = Math.max(0.1 * Math.abs(last[0]), 3 * Math.abs(last[0] - last.at(-1)));
  const near = all.filter(value => Math.abs(value - last[0]) <= reach), shown = new Set(near).size > 2 ? near : all;
  drawLines('values', 'The best value and the bound', [['var(--negative)', bounds], ['var(--positive)', bests]], Math.min(...shown), Math.max(...shown));
}

// drawGap puts a gap of zero one decade below the least other gap.
function drawGap(gaps) {
  if (gaps.length === 0) return byId('gap').replaceChildren(note('No feasible point is known.'));
  const powers = gaps.filter(([, gap]) => gap > 0).map(([, gap]) => Math.log10(gap));
  const closed = powers.length < gaps.length, low = Math.floor(Math.min(1, ...powers)) - closed, high = Math.max(low + 1, ...powers.map(Math.ceil));
  const word = height => closed && height === 0 ? 'closed' : `${label(+(10 ** (low + height)).toPrecision(3))}%`;
  const points = gaps.map(([at, gap]) => [at, gap > 0 ? Math.log10(gap) - low : 0]);
  drawLines('gap', 'The gap', [['var(--accent)', points]], 0, high - low, 1, word);
}

function drawHistory() {
  const series = value => summary.History.map(m => [m.Seconds, value(m)]).filter(point => point[1] !== null);
  byId('search-section').hidden = false;
  drawValues(series(m => m.Bound), series(m => m.Best));
  drawGap(series(({ Best, Bound }) =>
    Best === null || Bound === null ? null : 100 * Math.abs(Best - Bound) / (Math.max(Math.abs(Best), Math.abs(Bound)) || 1)));
}

function drawCharts() {
  drawStages('stage-variables', 'Variables');
  drawStages('stage-products', 'Products');
  drawMatrix('before', 'Before:', summary.Before);
  drawMatrix('after', 'After:', summary.After);
  if (summary.History) drawHistory();
}

byId('matrix-note').append(html('i', { class: 'dot best' }), 'positive', html('i', { class: 'dot bound' }),
  `negative terms of the ${summary.Maximize ? 'maximized' : 'minimized'} objective in 0-1 form. The linear terms are on the diagonal.`);
drawTiles();
drawCounts();
drawCharts();
addEventListener('resize', drawCharts);
matchMedia('(prefers-color-scheme: dark)').addEventListener('change', drawCharts);
