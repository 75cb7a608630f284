// Of a large graph: the path as a line, the choices that it passed by, and those on offer now.

const ACROSS = 52;
const DOWN = 22;
const ROOM_FOR_CHOICES = 200;
// Choices that were not taken are folded into one node for each outlook, this many rows off the line.
const ROWS_OF_FOLDS = { successful: -2.4, safe: -1.4, "at-risk": 1.4, doomed: 2.4, undecided: 3.4 };

class Neighbourhood {
  constructor(box, crossings) {
    this.box = box;
    this.crossings = crossings;
    // One height for all states, so that the buttons below stay where they are.
    const widest = Math.max(...crossings.map((crossing) => movesOf(crossing).length));
    const folds = crossings.some(({ outlook }) => outlook === "undecided") ? 4 : 3;
    this.rows = Math.max(folds, 1 + Math.floor(widest / 2));
  }

  // The path ends in null where the run has left the graph.
  show(path, ahead) {
    const width = Math.max(this.box.clientWidth, ROOM_FOR_CHOICES + 2 * ACROSS);
    const shown = path.at(-1) === null ? [] : path.slice(-Math.floor((width - ROOM_FOR_CHOICES) / ACROSS));
    const place = (column, row = 0) => [(column + 0.5) * ACROSS, (this.rows + row) * DOWN];
    const now = shown.length - 1;
    const parts = shown.slice(0, -1).flatMap((n, column) => [
      this.folds(n, shown[column + 1], place(column), (row) => place(column + 0.55, row)),
      this.step(n, shown[column + 1], place(column), place(column + 1), "taken"),
    ]);
    let light;
    if (shown.length) {
      light = svg("circle", { r: 14, class: "light", transform: `translate(${place(now)})` });
      parts.push(this.choices(shown[now], ahead[0], place(now), (row) => place(now + 1.5, row)));
      const coming = ahead.slice(1, Math.floor(width / ACROSS - now - 1.5));
      parts.push(coming.map((n, i) => this.step(ahead[i], n, place(now + 1.5 + i), place(now + 2.5 + i))));
      parts.push(this.node(shown[0], place(0)));
    }
    const size = { width, height: 2 * this.rows * DOWN, role: "img", "aria-label": "The states near this one" };
    this.box.replaceChildren(svg("svg", size, light, parts.flat()));
    reveal(this.box, light);
  }

  node(n, at) {
    return shapeOf(this.crossings[n].outlook, { transform: `translate(${at})` });
  }

  // An edge with the node that it leads to. It stands for all the given options.
  step(source, target, [x, y], [toX, toY], kind = "", options = this.movesTo(source, target)) {
    const fatal = isFatal(this.crossings[source], this.crossings[target]);
    const route = [[x + 7, y], [(x + toX) / 2, y], [Math.min((x + toX) / 2, toX - 18), toY], [toX - 9, toY]];
    const title = svg("title", {}, options.map(({ thread, text }) => `${thread} ${text}`).join("\n"));
    return svg("g", {}, title, arrow(...route, { class: `edge ${kind}${fatal ? " fatal" : ""}` }), this.node(target, [toX, toY]));
  }

  movesTo(source, target) {
    return movesOf(this.crossings[source]).filter((option) => option.target === target);
  }

  folds(source, taken, from, placeOf) {
    const others = movesOf(this.crossings[source]).filter(({ target }) => target !== taken);
    return Object.entries(ROWS_OF_FOLDS).flatMap(([outlook, row]) => {
      const alike = others.filter(({ target }) => this.crossings[target].outlook === outlook);
      if (!alike.length) return [];
      const fold = this.step(source, alike[0].target, from, placeOf(row), "", alike);
      return svg("g", { class: "fold" }, fold, alike.length > 1 && label(placeOf(row), `×${alike.length}`));
    });
  }

  // The choice that the run makes stays on the line, and the others fan out around it.
  choices(source, next, from, placeOf) {
    const moves = movesOf(this.crossings[source]);
    const onward = moves.find(({ target }) => target === next);
    const others = moves.filter((option) => option !== onward);
    const above = Math.floor(others.length / 2);
    return moves.map((option) => {
      const offset = others.indexOf(option) - above;
      const at = placeOf(option === onward ? 0 : offset + (onward && offset >= 0 ? 1 : 0));
      const name = option !== onward && label(at, option.thread);
      return svg("g", { class: "choice" }, this.step(source, option.target, from, at, "", [option]), name);
    });
  }
}

function label([x, y], text) {
  return svg("text", { x: x + 11, y }, text);
}
