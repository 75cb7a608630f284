// One run: where the reader is in it, and any choices of their own that lead on from there.

class Viewer {
  constructor(root, data) {
    this.data = data;
    this.root = root;
    this.position = 0;
    this.chosen = [];
    this.crossings = data.choices.crossings;
    this.slider = root.querySelector("input[type=range]");
    this.unfold = root.querySelector("input[type=checkbox]");
    this.buttons = root.querySelectorAll("[data-action]");
    this.slots = Object.fromEntries([...root.querySelectorAll("[data-slot]")].map((e) => [e.dataset.slot, e]));
    this.slider.addEventListener("input", () => this.goTo(Number(this.slider.value)));
    this.buttons.forEach((button) => button.addEventListener("click", () => this[button.dataset.action]()));
    if (this.unfold) {
      this.unfold.checked = data.unfolded;
      this.unfold.addEventListener("change", () => this.draw());
    }
    const isSmall = this.crossings.length <= MOST_DRAWN_WHOLE && this.crossings.every(({ whole }) => whole);
    this.graph = new (isSmall ? StateGraph : Neighbourhood)(this.slots.graph, this.crossings);
    const present = Object.keys(SHAPES).filter((outlook) => this.crossings.some((c) => c.outlook === outlook));
    const legend = present.map((o) => html("li", { title: data.meanings[o] }, badge(o), o.replace("-", " ")));
    this.fill("legend", [...legend, !isSmall && html("li", {}, "×2: two choices not taken")]);
    this.draw();
  }

  get entries() {
    return this.unfold?.checked ? this.data.calls : this.data.summary;
  }

  // The crossings so far: those of the run, and then the chosen ones.
  get path() {
    const along = this.data.choices.along.slice(0, this.position + 1);
    return [...along.filter((n, i) => n !== along[i - 1]), ...this.chosen.map(({ target }) => target)];
  }

  // The crossings that the run has still to pass, unless the reader has left it.
  get ahead() {
    const { along } = this.data.choices;
    return this.chosen.length ? [] : along.filter((n, i) => i > this.position && n !== null && n !== along[i - 1]);
  }

  get crossing() {
    return this.crossings[this.chosen.at(-1)?.target ?? this.data.choices.along[this.position]];
  }

  goTo(position) {
    this.position = Math.max(0, Math.min(position, this.data.steps.length));
    this.chosen = [];
    this.draw();
  }

  first() { this.goTo(0); }
  last() { this.goTo(Infinity); }
  leave() { this.goTo(this.position); }

  forward() {
    if (!this.chosen.length) this.goTo(this.position + 1);
  }

  later() {
    if (!this.chosen.length) this.goTo(this.entries.find(({ step }) => step > this.position)?.step ?? Infinity);
  }

  back() {
    if (this.chosen.pop()) this.draw();
    else this.goTo(this.position - 1);
  }

  earlier() {
    if (this.chosen.length) this.back();
    else this.goTo(this.entries.findLast(({ step }) => step < this.position)?.step ?? 0);
  }

  choose(option) {
    if (!option) return;
    const fatal = isFatal(this.crossing, this.crossings[option.target]);
    const safer = movesOf(this.crossing).filter(({ target }) => HOPEFUL.includes(this.crossings[target].outlook));
    this.chosen.push({ ...option, fatal, safer });
    this.draw();
  }

  chooseNumber(number) {
    this.choose(this.crossing && movesOf(this.crossing)[number - 1]);
  }

  fill(slot, children) {
    this.slots[slot].replaceChildren(...children.filter(Boolean));
  }

  draw() {
    const { data, position, chosen, crossing, slots } = this;
    const own = chosen.length > 0;
    const state = own ? crossing.state : data.states[position];
    const [next] = (!own && data.steps[position]) || [];
    this.drawControls();
    this.drawLanes();
    this.fill("rule", own ? [html("p", { class: "faint" }, "That is yours to choose.")] : rulePanel(data, position));
    this.fill("state", statePanel(data, state, next));
    slots.conclusions.hidden = own || !slots.conclusions.children.length;
    const output = [...data.steps.slice(0, position).map((step) => step[2]), ...chosen.map((o) => o.output)].join("");
    slots.output.hidden = !output;
    this.fill("output", [html("b", {}, "Output "), html("code", {}, output.slice(-400))]);
    if (data.byLine && slots.source) {
      const lines = state.lines ?? {};
      markSource(slots.source, lines);
      const latest = chosen.at(-1)?.thread ?? data.steps[position - 1]?.[0] ?? next;
      reveal(slots.source, slots.source.children[lines[latest] - 1]);
    }
    const hadFocus = slots.options.contains(document.activeElement);
    this.graph.show(this.path, this.ahead);
    this.fill("options", optionsPanel(crossing, (option) => this.choose(option)));
    if (hadFocus) slots.options.querySelector(":enabled")?.focus({ preventScroll: true });
    this.drawVerdict();
  }

  drawControls() {
    const { data, position, chosen } = this;
    const own = chosen.length > 0;
    const atEnd = own || position === data.steps.length;
    const atStart = !own && position === 0;
    const idle = { first: atStart, earlier: atStart, back: atStart, forward: atEnd, later: atEnd, last: atEnd && !own };
    for (const button of this.buttons) {
      if (button.dataset.action === "leave") button.hidden = !own;
      else button.disabled = idle[button.dataset.action];
    }
    this.slider.value = position;
    this.fill("position", [own ? `Your choice ${chosen.length}` : `Step ${position} of ${data.steps.length}`]);
    const outlook = this.outlook();
    const meaning = data.meanings[outlook] ?? (data.hopeful ? "success is within reach" : "");
    this.slots.outlook.className = `outlook ${outlook ?? ""}`;
    this.fill("outlook", [outlook && badge(outlook), meaning]);
  }

  // Where the graph does not say, only what the run itself shows is known.
  outlook() {
    const { data, position } = this;
    if (this.crossing && this.crossing.outlook !== "undecided") return this.crossing.outlook;
    if (data.doomedFrom !== null && position >= data.doomedFrom) return "doomed";
    if (this.chosen.length) return "undecided";
    return data.successful && position === data.steps.length ? "successful" : undefined;
  }

  drawLanes() {
    const { data, position, chosen } = this;
    const past = this.entries.filter(({ step }) => step <= position);
    const own = chosen.flatMap(({ thread, text, line, fatal }, index) => {
      const count = index + 1;
      const row = { thread, text, line, fatal, count, kind: "chosen", number: `+${count}` };
      return fatal ? [row, { text: "point of no return", kind: "bad", count }] : [row];
    });
    const entries = own.length ? [...past, ...own] : this.entries;
    const goTo = ({ step, count }) => {
      if (!count) return this.goTo(step);
      chosen.length = count;
      this.draw();
    };
    this.fill("lanes", lanesPanel(entries, data.threads, past.length + own.length, data.byLine, goTo));
    reveal(this.slots.lanes, this.slots.lanes.querySelector(".now") ?? this.slots.lanes.querySelector("tbody tr"));
  }

  drawVerdict() {
    const { chosen, crossing } = this;
    const fatal = chosen.find((option) => option.fatal);
    const told = ({ thread, text }) => `${thread} ${text}`;
    const sentences = [];
    if (fatal) {
      sentences.push(`${fatal === chosen.at(-1) ? "That choice" : `Choice ${chosen.indexOf(fatal) + 1}`} was fatal: ${told(fatal)}.`);
      if (fatal.safer.length) sentences.push(`Success stays within reach if, instead, ${told(fatal.safer[0])}.`);
    }
    if (crossing?.outlook === "successful") sentences.push("The program has finished.");
    else if (crossing?.whole && !movesOf(crossing).length) sentences.push("Every thread ends up waiting.");
    this.slots.verdict.className = `verdict ${crossing?.outlook === "successful" ? "good" : "bad"}`;
    this.fill("verdict", [sentences.join(" ")]);
  }
}
