// The list of variables and their derivations. pack.go describes the records.

const packed = JSON.parse(byId('packed').textContent);
const opened = new Map();
const pageSize = 100;

function unpack(base64) {
  if (!opened.has(base64)) {
    opened.set(base64, new Response(new Blob([bytes(base64)]).stream().pipeThrough(new DecompressionStream('gzip'))).json());
  }
  return opened.get(base64);
}

const record = async (chunks, at) => (await unpack(chunks[Math.floor(at / packed.ChunkSize)]))[at % packed.ChunkSize];

async function fateOf(v) {
  const [sentence, lines, follows, omitted] = await record(packed.Variables, v);
  return { sentence, lines: lines ?? [], follows: follows ?? [], omitted };
}

async function lineOf(id) {
  const [text, step, round, rule, substituted, includes, needs, merged] = await record(packed.Lines, id);
  return { id, text, step: id + step, round, rule, substituted, includes, needs: needs.map(back => id - back), merged: merged.map(back => id - back) };
}

// chain returns the nearest lines behind a fate, and whether there are more. A Set visits what is added to it on the way.
async function chain(fate, left, { limit, earlier }) {
  const ids = new Set(fate.lines), follows = new Set(fate.follows), lines = [];
  for (const v of follows) {
    if (ids.size > limit) break;
    const next = await fateOf(v);
    next.lines.forEach(id => ids.add(id));
    next.follows.forEach(other => follows.add(other));
  }
  for (const id of ids) {
    if (lines.length === limit) break;
    const line = await lineOf(id);
    lines.push(line);
    [...left && !earlier ? [] : line.needs, ...earlier ? line.merged : []].forEach(other => ids.add(other));
  }
  if (!left || earlier) lines.sort((a, b) => a.id - b.id);
  return { lines, more: ids.size > lines.length };
}

function lineRow({ step, substituted, round, rule, text, includes }) {
  return html('tr', {}, html('td', {}, `${step}${substituted ? '*' : ''}`), html('td', {}, `${round}`), html('td', {}, dot(rule), rule),
    html('td', { class: 'text' }, html('span', {}, text), includes !== '' && html('small', {}, ` includes ${includes}`)));
}

function button(text, action, ...children) {
  const node = html('button', { type: 'button' }, text, ...children);
  node.onclick = action;
  return node;
}

class Browser {
  constructor(index) {
    this.index = index;
    this.names = index.Names ?? [];
    this.folded = this.names.map(name => name.toLowerCase());
    this.offer('kind', 'any fate', index.Kinds ?? []);
    this.offer('rule', 'any rule', index.Rules ?? []);
    for (const id of ['search', 'kind', 'rule']) byId(id).oninput = () => this.search();
    byId('search').onkeydown = event => event.key === 'Enter' && this.found.length > 0 && this.show(this.found[0]);
    const list = byId('list');
    list.onscroll = () => list.scrollTop + 2 * list.clientHeight > list.scrollHeight && this.extend();
    this.search();
  }

  offer(id, any, values) {
    const totals = new Map();
    for (const value of values) if (value) totals.set(value, (totals.get(value) ?? 0) + 1);
    fill(byId(id), {}, [new Option(any, ''), [...totals].map(([value, n]) => new Option(`${value} (${count(n)})`, value))]);
  }

  // search lists the matches, with an exact one first.
  search() {
    const { Kinds, Rules } = this.index, [text, kind, rule] = ['search', 'kind', 'rule'].map(id => byId(id).value);
    const folded = text.toLowerCase();
    this.found = [];
    this.folded.forEach((name, v) => {
      if (!name.includes(folded) || kind && Kinds[v] !== kind || rule && Rules[v] !== rule) return;
      if (this.names[v] === text) this.found.unshift(v); else this.found.push(v);
    });
    byId('matches').textContent = `${count(this.found.length)} of ${counted(this.names.length, 'variable')}`;
    byId('list').replaceChildren();
    this.extend();
  }

  extend() {
    const { Kinds, Rules } = this.index, list = byId('list'), listed = list.childElementCount;
    list.append(...this.found.slice(listed, listed + pageSize).map(v => {
      const row = button(dot(Rules[v]), () => this.show(v), html('span', { class: 'name' }, this.names[v]),
        html('small', {}, Rules[v] ? `${Kinds[v]} · ${Rules[v]}` : Kinds[v]));
      row.dataset.v = v;
      return row;
    }));
    this.mark();
  }

  mark() {
    byId('list').querySelector('[aria-current]')?.removeAttribute('aria-current');
    byId('list').querySelector(`[data-v="${this.chosen}"]`)?.setAttribute('aria-current', 'true');
  }

  async show(v, view = { limit: packed.Limit, earlier: false }) {
    [this.chosen, this.view] = [v, view];
    this.mark();
    const { Kinds, Point } = this.index, left = Kinds[v] === 'left', fate = await fateOf(v);
    const { lines, more } = await chain(fate, left, view);
    if (this.view !== view) return;
    const offers = lines.some(line => line.merged.length + line.needs.length * left > 0);
    const longer = more && view.limit < packed.Longest;
    byId('derivation').replaceChildren(html('div', {},
      html('h2', {}, fate.sentence),
      !!Point && Kinds[v] !== 'fixed' && note(`It is ${Point[v] ? 1 : summary.Spin ? -1 : 0} at the best point known.`),
      lines.length ? html('table', {}, headings('step', 'round', 'rule', ''), lines.map(lineRow)) : note('No fixation of the log mentions it.'),
      lines.some(line => line.substituted) && note('* reads the model after the earlier substitutions.'),
      !longer && (more || fate.omitted > 0) && note('There are more: uqp-presolve explain LOG VARIABLE --limit 0 prints them all.'),
      longer && button('Show more steps', () => this.show(v, { ...view, limit: packed.Longest })),
      offers && button(`${view.earlier ? 'Hide' : 'Add'} the steps that these include`, () => this.show(v, { ...view, earlier: !view.earlier })),
    ));
  }
}

unpack(packed.Index).then(async index => {
  const browser = new Browser(index);
  if (browser.names.length > 0) await browser.show(Math.max(0, index.Rules.findIndex(rule => rule)));
  document.body.dataset.ready = 'true';
});
