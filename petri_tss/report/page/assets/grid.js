// Puts a few nodes into the cells of a grid so that their arcs are short. The same input gives the same cells.

const TRIES_FOR_EACH_NODE = 1500;
const MOST_TRIES = 200000;

/** Each node before those that it leads to, as far as cycles allow. `pairs` are [from, to]. */
function flowOrder(keys, pairs) {
  const next = new Map(keys.map((key) => [key, []]));
  for (const [from, to] of pairs) next.get(from).push(to);
  const fed = new Set(pairs.map(([, to]) => to));
  const [seen, finished] = [new Set(), []];
  const visit = (key) => {
    if (seen.has(key)) return;
    seen.add(key);
    next.get(key).forEach(visit);
    finished.push(key);
  };
  [...keys.filter((key) => !fed.has(key)), ...keys].forEach(visit);
  return finished.reverse();
}

/** The centres of the cells, down one column and up the next, so that a chain needs no long arc. */
function snake({ columns, rows, width, height }) {
  return Array.from({ length: columns * rows }, (_, index) => {
    const [column, step] = [Math.floor(index / rows), index % rows];
    return { x: column * width, y: (column % 2 ? rows - 1 - step : step) * height };
  });
}

/** A map from key to point: along the flow at first, then improved by simulated annealing. */
function arrange(keys, pairs, grid) {
  const order = flowOrder(keys, pairs);
  const number = new Map(order.map((key, index) => [key, index]));
  const spots = snake(grid); // those past the last node are empty
  const near = spots.map(() => []);
  for (const [a, b] of pairs.map((pair) => pair.map((key) => number.get(key)))) {
    near[a].push(b);
    near[b].push(a);
  }
  const cost = (node) => near[node].reduce(
    (sum, other) => sum + Math.hypot(spots[node].x - spots[other].x, spots[node].y - spots[other].y), 0);
  const swap = (a, b) => ([spots[a], spots[b]] = [spots[b], spots[a]]);
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const tries = Math.min(MOST_TRIES, TRIES_FOR_EACH_NODE * order.length);
  const heat = Math.min(grid.width, grid.height) * Math.min(0.6, 12 / order.length);
  let [best, change, bestChange] = [[...spots], 0, 0];
  for (let left = tries; left > 0; left--) {
    const [a, b] = [order.length, spots.length].map((count) => Math.floor(random() * count));
    const before = cost(a) + cost(b);
    swap(a, b);
    const rise = cost(a) + cost(b) - before;
    if (rise > -Math.log(random()) * heat * (left / tries)) swap(a, b);
    else if ((change += rise) < bestChange - 1e-6) [best, bestChange] = [[...spots], change];
  }
  return new Map(order.map((key, index) => [key, best[index]]));
}
