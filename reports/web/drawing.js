// Graphs in layers: the graph of all schedules, and states that are themselves graphs.

const SHAPES = {
  successful: "M0-9L9 0L0 9L-9 0Z",
  safe: "M-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0",
  "at-risk": "M0-8L8 6H-8Z",
  doomed: "M-6-6H6V6H-6ZM-6-6L6 6M6-6L-6 6",
  undecided: "M-6-6H2L6-2V6H-6Z",
};
const HOPEFUL = ["successful", "safe", "at-risk"];

const movesOf = (crossing) => crossing.options.filter(({ target }) => target !== null);
const isFatal = (from, to) => from.outlook === "at-risk" && to.outlook === "doomed";

function shapeOf(outlook, attributes = {}) {
  return svg("path", { d: SHAPES[outlook], class: `shape ${outlook}`, ...attributes });
}

function badge(outlook) {
  return svg("svg", { viewBox: "-10 -10 20 20", class: "badge" }, shapeOf(outlook));
}

// Rows of nodes, such that only the edges that close a cycle lead to an earlier row.
function layered(successors) {
  const finished = [];
  const seen = new Set();
  const visit = (node) => {
    if (seen.has(node)) return;
    seen.add(node);
    successors[node].forEach(visit);
    finished.unshift(node);
  };
  successors.forEach((_, node) => visit(node));
  const rank = new Map(finished.map((node, index) => [node, index]));
  const depth = successors.map(() => 0);
  const parents = successors.map(() => []);
  for (const node of finished) {
    for (const next of successors[node].filter((next) => rank.get(next) > rank.get(node))) {
      depth[next] = Math.max(depth[next], depth[node] + 1);
      parents[next].push(node);
    }
  }
  const rows = [];
  depth.forEach((level, node) => (rows[level] ??= []).push(node));
  // Each node goes near the middle of its parents, which keeps crossings few.
  const offset = [];
  const pull = (node) => parents[node].reduce((sum, p) => sum + offset[p], 0) / (parents[node].length || 1);
  for (const row of rows) {
    row.sort((a, b) => pull(a) - pull(b));
    row.forEach((node, index) => (offset[node] = index - (row.length - 1) / 2));
  }
  return { rows, depth, offset };
}

function arrowhead([x, y], [fromX, fromY]) {
  const angle = (Math.atan2(y - fromY, x - fromX) * 180) / Math.PI;
  return svg("path", { d: "M0 0L-6-3V3Z", class: "head", transform: `translate(${x} ${y}) rotate(${angle})` });
}

function arrow(from, bend, otherBend, to, attributes, ...children) {
  const line = svg("path", { d: `M${from}C${bend} ${otherBend} ${to}` });
  return svg("g", attributes, line, arrowhead(to, otherBend), ...children);
}

const MOST_DRAWN_WHOLE = 60;

class StateGraph {
  constructor(box, crossings) {
    const moves = crossings.map(movesOf);
    const { rows, depth, offset } = layered(moves.map((options) => options.map(({ target }) => target)));
    const breadth = Math.max(...rows.map((row) => row.length));
    const across = Math.max(30, Math.min(64, (box.clientWidth - 8) / rows.length));
    const down = breadth > 6 ? 22 : 28;
    const height = breadth * down + 28;
    this.box = box;
    this.places = crossings.map((_, n) => [(depth[n] + 0.5) * across, height / 2 + offset[n] * down]);
    this.edges = new Map();
    moves.forEach((options, source) => {
      for (const { thread, text, target } of options) {
        const title = svg("title", {}, `${thread} ${text}`);
        const attributes = { class: isFatal(crossings[source], crossings[target]) ? "edge fatal" : "edge" };
        this.edges.set(`${source} ${target}`, arrow(...this.route(source, target, across), attributes, title));
      }
    });
    const nodes = crossings.map(({ outlook }, n) => shapeOf(outlook, { transform: `translate(${this.places[n]})` }));
    this.light = svg("circle", { r: 14, class: "light" });
    const size = { width: rows.length * across, height, role: "img", "aria-label": "The state graph" };
    box.append(svg("svg", size, this.light, [...this.edges.values()], nodes));
    this.taken = [];
  }

  route(source, target, across) {
    const [[x, y], [toX, toY]] = [this.places[source], this.places[target]];
    if (toX <= x) return [[x + 3, y - 8], [x + 12, y - 28], [toX - 12, toY - 28], [toX - 3, toY - 8]];
    // An edge that passes over a row bows, so that it does not seem to touch the nodes there.
    const bow = toX - x > 1.5 * across ? 16 : 0;
    const third = (toX - x) / 3;
    const along = (share) => y + (toY - y) * share;
    return [[x + 7, along(0.1)], [x + third, along(1 / 3) + bow], [toX - third - 3, along(0.65) + bow], [toX - 9, along(0.85)]];
  }

  // The path is the crossings so far. It ends in null where the run has left the graph.
  show(path) {
    this.taken.forEach((edge) => edge.classList.remove("taken"));
    this.taken = path.slice(1).map((to, i) => this.edges.get(`${path[i]} ${to}`)).filter(Boolean);
    this.taken.forEach((edge) => edge.classList.add("taken"));
    const place = this.places[path.at(-1)];
    this.light.style.display = place ? "" : "none";
    if (!place) return;
    this.light.setAttribute("transform", `translate(${place})`);
    reveal(this.box, this.light);
  }
}

const LETTER_WIDTH = 8.5;
const LONGEST_LABEL = 44;

function drawVertices(vertices, changed, next) {
  const numbers = new Map(vertices.map(([name], number) => [name, number]));
  const successors = vertices.map(([, , names]) => names.filter((x) => numbers.has(x)).map((x) => numbers.get(x)));
  const { rows, depth } = layered(successors);
  const texts = vertices.map(([name, label]) => `${changed.has(name) ? "● " : ""}${name} := ${label}`);
  const shown = texts.map((text) => (text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL)}…` : text));
  const widths = shown.map((text, n) => (text.length + (vertices[n][0] === next ? 2 : 0)) * LETTER_WIDTH + 16);
  const span = (row) => row.reduce((sum, node) => sum + widths[node] + 16, 0);
  const width = Math.max(...rows.map(span)) + 80;
  const places = [];
  for (const row of rows) {
    let left = (width - span(row)) / 2;
    for (const node of row) {
      places[node] = [left + widths[node] / 2, 20 + depth[node] * 56];
      left += widths[node] + 16;
    }
  }
  const edges = successors.flatMap((targets, source) =>
    targets.map((target, index) => {
      const [[x, y], [toX, toY]] = [places[source], places[target]];
      const exit = x + (index - (targets.length - 1) / 2) * 24;
      const [side, toSide] = [x + widths[source] / 2, toX + widths[target] / 2];
      const beyond = Math.max(side, toSide) + 40;
      const route =
        depth[target] === depth[source] + 1
          ? [[exit, y + 14], [exit, y + 28], [(3 * toX + exit) / 4, toY - 28], [(7 * toX + exit) / 8, toY - 15]]
          : [[side, y + 6], [beyond, y + 16], [beyond, toY - 16], [toSide + 1, toY - 6]];
      return arrow(...route, { class: "edge pointer" });
    }),
  );
  const boxes = vertices.map(([name, , , active], n) => {
    const classes = `vertex${active ? " active" : ""}${changed.has(name) ? " changed" : ""}`;
    return svg(
      "g",
      { class: classes, transform: `translate(${places[n]})` },
      svg("title", {}, texts[n]),
      svg("rect", { x: -widths[n] / 2, y: -14, width: widths[n], height: 28, rx: 6 }),
      svg("text", { class: name === next && "redex" }, name === next ? `⟦${shown[n]}⟧` : shown[n]),
    );
  });
  const height = rows.length * 56 - 12;
  return svg("svg", { class: "drawing", width, viewBox: `0 0 ${width} ${height}` }, edges, boxes);
}
