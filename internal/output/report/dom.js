// What the charts and the list share. Strings always become text nodes.

const byId = id => document.getElementById(id);
const summary = JSON.parse(byId('summary').textContent);
const count = n => n.toLocaleString('en-US');
const counted = (n, noun) => `${count(n)} ${noun}${n === 1 ? '' : 's'}`;

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat().filter(child => child !== false));
  return node;
}

const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
const note = text => html('p', { class: 'note' }, text);
const headings = (...titles) => html('tr', {}, titles.map(title => html('th', {}, title)));
const bytes = base64 => Uint8Array.from(atob(base64), c => c.charCodeAt(0));

// The rules that did something, with the largest first so that those get the clearest hues.
const activeRules = (summary.Accounts ?? [])
  .filter(a => a.Removed + a.Fixations + a.Rows + a.Products > 0)
  .sort((a, b) => b.Removed - a.Removed || b.Fixations - a.Fixations);

function colour(rule) {
  const hues = [258, 50, 160, 335, 95, 205, 295, 20];
  const at = activeRules.findIndex(a => a.Rule === rule);
  if (at < 0) return 'var(--neutral)';
  const lap = Math.floor(at / hues.length);
  return `oklch(calc(var(--lightness) + ${[0, 0.16, -0.17][lap % 3]}) ${lap ? 0.09 : 0.15} ${hues[at % hues.length]})`;
}

const dot = rule => html('i', { class: 'dot', style: `background: ${colour(rule)}` });
