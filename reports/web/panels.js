// What each panel shows, from data that Python has worked out. No rule is known here.

const MOST_LANES = 8;
const ROWS_AROUND = 40;
const SECTIONS = { thread: "Threads", mvar: "MVars", heap: "Heap", state: "" };

function termOf(runs) {
  const spans = [];
  for (let i = 0; i < runs.length; i += 2) spans.push(html("span", { class: runs[i] || false }, runs[i + 1]));
  return html("code", {}, spans);
}

function partOf([, name, term, stacks], changed) {
  const attributes = { class: changed ? "part changed" : "part" };
  if (!stacks.length) return html("div", attributes, termOf(term));
  const stack = (label, frames) => [
    html("dt", {}, label),
    html("dd", {}, frames.length ? frames.map((frame) => html("span", { class: "frame" }, termOf(frame))) : "[]"),
  ];
  const control = [html("dt", {}, html("b", {}, name)), html("dd", {}, termOf(term))];
  return html("dl", attributes, control, stack("stack", stacks[0]), stack("IO-stack", stacks[1]));
}

function statePanel(data, state, next) {
  const changed = new Set(state.changed);
  const parts = (state.parts ?? []).map((number) => data.parts[number]);
  const sections = Object.entries(SECTIONS).flatMap(([section, title]) => {
    const members = parts.filter((part) => part[0] === section);
    const shown = members.map((part) => partOf(part, changed.has(part[1])));
    return members.length ? [title && html("h4", {}, title), html("div", { class: section }, shown)] : [];
  });
  const drawing = state.vertices && drawVertices(state.vertices.map((n) => data.vertices[n]), changed, next);
  return [drawing, ...sections, state.abridged && html("p", { class: "faint" }, "… and more")];
}

function rulePanel(data, position) {
  if (position === data.steps.length) {
    const repeats = data.loopStart !== null;
    const text = repeats ? `The run goes on as from step ${data.loopStart + 1}, for ever.` : "The trace ends here.";
    return [html("p", { class: "faint" }, text)];
  }
  const [thread, rule, output] = data.steps[position];
  const [statement, ...remarks] = data.rules[rule] ?? [];
  const [answer, image, fault] = data.matches[position] ?? [];
  return [
    html("p", {}, html("b", {}, thread), " steps by ", html("b", { class: "name" }, `(${rule})`), output && ` and prints “${output}”`),
    statement && html("p", { class: "statement" }, html("code", {}, statement)),
    html("p", { class: "faint" }, remarks.join(" ")),
    answer && html("p", { class: fault ? "match bad" : "match" }, "The calculus, through ρ: ", html("b", {}, answer), fault && `: ${fault}`),
    ...(image ?? []).map((number) => partOf(data.parts[number], false)),
  ];
}

// Only the rows near the current one are made, so that a long run steps as quickly as a short one.
function lanesPanel(entries, knownThreads, reached, byLine, goTo) {
  if (!entries.length) return [html("p", { class: "faint" }, "Nothing happens that another thread could see.")];
  const active = new Set(entries.map(({ thread }) => thread).filter(Boolean));
  const threads = [...new Set([...knownThreads, ...active])].filter((thread) => active.has(thread));
  const inLanes = threads.length <= MOST_LANES;
  const headings = [...(byLine ? ["line"] : []), ...(inLanes ? threads : ["thread", "event"])];
  const wide = (...content) => html("td", { colspan: headings.length + 1 }, ...content);
  const current = entries.slice(0, reached).findLastIndex((entry) => entry.number);

  const rowOf = (entry, index) => {
    const classes = [entry.thread ? entry.kind : `divider ${entry.kind}`];
    if (entry.fatal) classes.push("fatal");
    if (index >= reached) classes.push("ahead");
    if (index === current) classes.push("now");
    const attributes = { class: classes.join(" "), click: () => goTo(entry) };
    if (!entry.thread) return html("tr", attributes, wide(html("div", {}, entry.text)));
    const line = byLine && html("td", { class: "at" }, entry.line && String(entry.line));
    const event = html("td", { class: "event" }, entry.text);
    const cells = inLanes ? threads.map((x) => (x === entry.thread ? event : html("td"))) : [html("td", {}, entry.thread), event];
    return html("tr", attributes, html("th", {}, entry.number), line, cells);
  };
  const gap = (count, text, entry) =>
    count > 0 && html("tr", { class: "gap", click: () => goTo(entry) }, wide(`${count.toLocaleString("en")} ${text}`));

  const first = Math.max(0, reached - ROWS_AROUND);
  const end = reached + ROWS_AROUND;
  const rows = entries.slice(first, end).map((entry, index) => rowOf(entry, first + index));
  const head = html("tr", {}, ["step", ...headings].map((text) => html("th", {}, text)));
  const body = [gap(first, "earlier rows", entries[first - 1]), rows, gap(entries.length - end, "more rows", entries[end])];
  return [html("table", { class: headings.length > 3 && "crowded" }, html("thead", {}, head), html("tbody", {}, ...body))];
}

function optionsPanel(crossing, choose) {
  const open = crossing ? movesOf(crossing) : [];
  const held = open.length ? "There may be other choices here, which the page does not hold." : "The page holds no choices for this state.";
  const remark = !crossing?.whole && html("p", { class: "faint" }, held);
  const buttons = (crossing?.options ?? []).map((option) => {
    const key = open.indexOf(option) + 1;
    const attributes = { type: "button", disabled: !key && "", click: () => choose(option) };
    const label = key > 0 && key < 10 && html("kbd", {}, String(key));
    return html("button", attributes, label, " ", html("b", {}, option.thread), ` ${option.text}`);
  });
  return [...buttons, remark];
}

function markSource(box, lines) {
  for (const marker of box.querySelectorAll(".here")) marker.remove();
  for (const line of new Set(Object.values(lines))) {
    const threads = Object.keys(lines).filter((thread) => lines[thread] === line);
    const names = threads.join(", ").replace(/(?<=thread \d+, )thread (?=\d)/g, "");
    box.children[line - 1]?.append(html("b", { class: "here" }, `◀ ${names}`));
  }
}
