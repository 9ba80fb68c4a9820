// The spec's text is the only state of the design. The server turns it into the form's values and into each answer.
const token = new URLSearchParams(location.search).get("token");
const fresh = { name: "spec.yaml", text: null, files: {}, units: "si", side: "form", view: "design", conditions: {}, pins: [], tubes: {}, options: {} };
const state = { ...fresh, ...given.start, ...JSON.parse(sessionStorage.getItem(token) || "{}") };
const TYPING = 400;
const ON_REQUEST = ["compare", "sweep"];
const one = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const earlier = [];
let kind, running, timer, edits = Promise.resolve(), formProblems = [], answerProblems = [], ways = [];

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const button = (label, onclick) => element("button", { type: "button", onclick }, label);

function save() {
  try {
    sessionStorage.setItem(token, JSON.stringify(state));
  } catch {
    showProblems([{ text: "The browser has no room to keep this. Download your spec before you reload." }]);
  }
}

async function* ask(path, extra, signal) {
  try {
    const body = JSON.stringify({ ...state, ...extra });
    const response = await fetch(`${path}?token=${token}`, { method: "POST", body, signal });
    if (!response.ok) return yield { problems: [{ text: await response.text() }] };
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let rest = "", part; !(part = await reader.read()).done; ) {
      const lines = (rest + part.value).split("\n");
      rest = lines.pop();
      for (const line of lines) yield JSON.parse(line);
    }
  } catch {
    if (!signal?.aborted) yield { problems: [{ text: "The workbench does not answer. Is `hxdesign serve` still running?" }] };
  }
}

// The spec.

function setText(text) {
  if (state.text !== null && text !== state.text) earlier.push(state.text);
  one("#undo").disabled = !earlier.length;
  state.text = text;
  save();
}

// Edits go one at a time, so that each applies to the text that the last one left.
// Only the last asks for an answer. Whatever else uses the text waits for `edits` first.
function edit(changes = {}) {
  stop();
  const own = (edits = edits.then(async () => {
    const sent = state.text;
    formProblems = [];
    for await (const event of ask("/form", { changes })) {
      if (state.text !== sent) return;
      if (event.problems) formProblems = event.problems.map((problem) => ({ ...problem, field: problem.field || Object.keys(changes)[0] }));
      if (event.form) showForm(event.form);
    }
    if (formProblems.length) return markOld(), showProblems([]);
    if (own === edits) answer();
  }));
}

function showForm(form) {
  setText(form.text);
  if (one("#yaml").value !== form.text) one("#yaml").value = form.text;
  if (form.kind !== kind) {
    if (kind) Object.assign(state, { conditions: {}, options: {} });
    kind = form.kind;
    one("#form").replaceChildren(one(`#form-${kind}`).content.cloneNode(true));
    one("#keys").replaceChildren(...Object.keys(form.values).map((value) => element("option", { value })));
    one("[data-view=map]").hidden = one("#vessel").hidden = kind !== "chiller";
    if (kind !== "chiller" && state.view === "map") state.view = "design";
    showState();
  }
  for (const field of all(".field")) {
    const [text, unit] = form.values[field.dataset.key], input = one("input", field);
    const isBeingTyped = input === document.activeElement && input.value !== input.defaultValue;
    if (!isBeingTyped) input.value = input.defaultValue = text;
    one(".unit", field).textContent = unit;
  }
  for (const folded of all("#form details")) {
    const count = all("input", folded).filter((input) => input.value).length;
    one("summary span", folded).textContent = count ? ` (${count} set)` : "";
  }
}

const withUnit = (text, unit) => (/^[-+]?[\d.]+(e[-+]?\d+)?$/i.test(text.trim()) ? `${text.trim()} ${unit}`.trim() : text);

function showProblems(problems = answerProblems, waysOut = []) {
  [answerProblems, ways] = [problems, waysOut];
  const shown = [...formProblems, ...answerProblems];
  for (const field of all(".field")) {
    const own = shown.filter((problem) => `${problem.field}.`.startsWith(`${field.dataset.key}.`));
    one(".problem", field).textContent = own.map((problem) => problem.text).join(" ");
    one("input", field).ariaInvalid = own.length > 0;
    if (own.length && field.closest("details")) field.closest("details").open = true;
  }
  const place = (problem) => [problem.line && `Line ${problem.line}`, problem.field].filter(Boolean).map((part) => `${part}: `).join("");
  one("#problems").replaceChildren(
    ...shown.map((problem) => element("p", {}, place(problem) + problem.text)),
    ...ways.map((way) => button(`Set ${way.label}`, () => edit({ [way.key]: way.value }))),
  );
}

// The answer.

const markOld = () => one("#answer").classList.toggle("old", Boolean(one("#answer h1").textContent));

function stop() {
  running?.abort();
  running = null;
  one("#progress").hidden = true;
  markOld();
}

function showProgress({ step, done, total }) {
  one("#progress").hidden = false;
  one("#progress span").textContent = step;
  if (total > 1) Object.assign(one("progress"), { max: total, value: done });
  else one("progress").removeAttribute("value");
}

// Only the newest request is read, so a late answer cannot replace its own.
async function follow(extra, handle) {
  running?.abort();
  const own = (running = new AbortController());
  for await (const event of ask("/answer", extra, own.signal)) {
    if (own !== running) return;
    if (event.progress) showProgress(event.progress);
    else if (event.problems) markOld(), showProblems(event.problems, event.ways);
    else handle(event);
  }
  if (own === running) one("#progress").hidden = true;
}

function answer() {
  if (one("#answer").dataset.shown !== state.view) showAnswer({ title: "", subtitle: "", lead: "", more: [], command: "", downloads: {}, pictures: 0 });
  stop();
  const waits = (ON_REQUEST.includes(state.view) && !state.options[state.view]) || (state.view === "pins" && !state.pins.length);
  if (waits) return showProblems([]);
  follow({}, (event) => (event.answer ? (showProblems([]), showAnswer(event.answer)) : showPicture(event.picture)));
}

// The HTML and the SVG are the report's own, in which the server has escaped the user's text.
function showAnswer(shown) {
  const open = all("#more details").map((details) => details.open);
  if (one("#answer").dataset.shown !== state.view) one("#pictures").replaceChildren();
  one("#answer").dataset.shown = state.view;
  one("#answer").classList.remove("old");
  one("#answer h1").textContent = shown.title;
  one("#subtitle").textContent = shown.subtitle;
  one("#lead").innerHTML = shown.lead;
  one("#body").classList.toggle("beside", ["design", "run"].includes(state.view));
  one("#command").textContent = shown.command;
  one("#more").replaceChildren(
    ...shown.more.map(([title, innerHTML], place) => element("details", { open: open[place] }, element("summary", {}, title), element("div", { innerHTML }))),
  );
  all("#pictures figure").forEach((figure, place) => (place < shown.pictures ? figure.classList.add("stale") : figure.remove()));
  one("#files").replaceChildren(
    specButton(),
    ...Object.entries(shown.downloads).map(([name, label]) => button(label, () => download(name))),
  );
  if (shown.sliders) showSliders(shown.sliders);
}

function showPicture({ number, caption, drawing, wide }) {
  const figure = element("figure", { className: wide ? "wide" : "" }, element("figcaption", {}, caption), element("div", { innerHTML: drawing }));
  const old = one("#pictures").children[number];
  old ? old.replaceWith(figure) : one("#pictures").append(figure);
}

function showSliders(sliders) {
  // They are made again only for another machine, so that one in the hand is not taken from it.
  const signature = JSON.stringify(sliders.map(({ value, ...rest }) => rest));
  if (one("#sliders").dataset.signature === signature) return;
  one("#sliders").dataset.signature = signature;
  const made = sliders.map(({ key, label, unit, value, low, high, step }) => {
    const range = element("input", { type: "range", min: low, max: high, step, ariaLabel: `${label}, slider` });
    const typed = element("input", { id: `condition-${key}`, value });
    range.value = value;
    const set = (text) => {
      if (state.conditions[key] === withUnit(text, unit)) return;
      state.conditions[key] = withUnit(text, unit);
      save();
      answer();
    };
    range.oninput = () => set((typed.value = String(+Number(range.value).toPrecision(6))));
    typed.onchange = () => ((range.value = parseFloat(typed.value)), set(typed.value));
    return element("div", {}, element("label", { htmlFor: typed.id }, unit ? `${label}, ${unit}` : label), range, typed);
  });
  one("#sliders").replaceChildren(...made);
}

function resetConditions() {
  state.conditions = {};
  one("#sliders").dataset.signature = "";
  save();
  answer();
}

function saveFile(name, content) {
  const href = URL.createObjectURL(new Blob([content]));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  one("#downloads").open = false;
}

const specButton = () => button("Spec, as you wrote it", () => edits.then(() => saveFile(state.name, state.text)));

async function download(name) {
  one("#downloads").open = false;
  await edits;
  const wasDrawing = all("#pictures .stale").length || !one("#progress").hidden;
  await follow({ download: name }, (event) => saveFile(name, Uint8Array.from(atob(event.file), (letter) => letter.charCodeAt(0))));
  if (wasDrawing && !answerProblems.length) answer();
}

// The controls.

function showState() {
  save();
  one("#welcome").hidden = state.text !== null;
  one("main").hidden = one("#downloads").hidden = state.text === null;
  one("#name").textContent = state.text === null ? "" : [state.name, ...Object.keys(state.files)].join(", ");
  for (const name of ["units", "side", "view"]) for (const each of all(`[data-${name}]`)) each.ariaPressed = each.dataset[name] === state[name];
  for (const each of all("[data-for]")) each.hidden = each.dataset.for !== state.view;
  one("#form").hidden = !(one("#yaml").hidden = state.side === "form");
  one("main").className = state.side;
  one("#pin").hidden = !["design", "run"].includes(state.view);
  one("#reset").hidden = state.view !== "run";
  one("#pin").disabled = state.pins.length >= given.mostPins;
  one("[data-view=pins]").textContent = state.pins.length ? `Pinned (${state.pins.length})` : "Pinned";
  const remove = (place) => () => (state.pins.splice(place, 1), showState(), (one("#answer").dataset.shown = ""), answer());
  const pins = state.pins.map((_, place) => button(`Remove ${"ABCD"[place]}`, remove(place)));
  one("#pins").replaceChildren(...(pins.length ? pins : ["Press Pin under Design or Run, and the designs stand side by side here."]));
  for (const input of all(".controls [name]")) input.value = state.options[input.name] ?? (input.options?.[0].value || "");
}

const showTubes = () => one("#tubes").replaceChildren(...[...given.tubes, ...Object.keys(state.files)].map(tubeChoice));

function tubeChoice(name) {
  const box = element("input", { type: "checkbox", checked: name in state.tubes });
  const price = element("input", { value: state.tubes[name] || "", placeholder: "price, like 11 USD/m", ariaLabel: `Price of ${name}` });
  price.oninput = () => ((box.checked = true), box.onchange());
  box.onchange = () => (box.checked ? (state.tubes[name] = price.value) : delete state.tubes[name], save());
  return element("div", {}, element("label", {}, box, ` ${name}`), price);
}

function start(name, text) {
  Object.assign(state, { name, view: "design", conditions: {}, options: {} });
  // The last spec's form goes now, so that nothing is typed into it and then lost.
  kind = undefined;
  one("#form").replaceChildren();
  setText((one("#yaml").value = text));
  showState();
  edit();
}

async function openFile(file) {
  if (file.size > given.mostBytes) return alert(`${file.name} is over the limit of ${given.mostBytes / 1e6} MB.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]] || "utf-8";
  let text;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder("windows-1252").decode(bytes);
  }
  text = text.replace(/\r\n?/g, "\n");
  // A spec has a kind, and a tube file has none.
  if (/(^|[\s{,"'])kind["']?\s*:/im.test(text)) return start(file.name, text);
  state.files[file.name] = text;
  state.tubes[file.name] ??= "";
  showTubes();
  showState();
  if (state.text !== null) edit();
}

one("#pin").before(Object.assign(button("Back to design point", resetConditions), { id: "reset", className: "plain" }));
one("#form").onchange = ({ target }) => {
  const field = target.closest(".field");
  if (target.value === target.defaultValue) return;
  target.defaultValue = target.value;
  edit({ [field.dataset.key]: withUnit(target.value, one(".unit", field).textContent) });
};
one("#yaml").oninput = ({ target }) => {
  state.text = target.value;
  save();
  stop();
  clearTimeout(timer);
  timer = setTimeout(edit, TYPING);
};
for (const name of ["units", "side", "view"]) {
  for (const each of all(`[data-${name}]`)) {
    each.onclick = () => {
      state[name] = each.dataset[name];
      showState();
      if (state.text !== null && name !== "side") edit();
    };
  }
}
for (const form of all("form.controls")) {
  form.oninput = ({ target }) => target.name && ((state.options[target.name] = target.value), save());
  form.onsubmit = (event) => {
    event.preventDefault();
    Object.assign(state.options, Object.fromEntries(new FormData(form)), { [state.view]: "asked" });
    save();
    edit();
  };
}
for (const each of all("[data-starter]")) each.onclick = () => start(`${each.dataset.starter}.yaml`, given.starters[each.dataset.starter]);
one("#new").onclick = () => (stop(), setText(null), showState());
one("#open").onclick = () => one("#file").click();
one("#file").onchange = async ({ target }) => {
  for (const file of target.files) await openFile(file);
  target.value = "";
};
one("#undo").onclick = () => {
  one("#yaml").value = state.text = earlier.pop();
  one("#undo").disabled = !earlier.length;
  showState();
  edit();
};
one("#cancel").onclick = () => (delete state.options[state.view], save(), stop(), showProblems([{ text: "Cancelled." }]));
one("#pin").onclick = async () => {
  const conditions = state.view === "run" ? { ...state.conditions } : {};
  await edits;
  if (state.pins.length < given.mostPins) state.pins.push({ text: state.text, conditions });
  showState();
};
document.onkeydown = ({ key, target }) => {
  if (key === "Escape") one("#downloads").open = false;
  if (key === "Enter" && target.matches("#form input, #sliders input")) target.dispatchEvent(new Event("change", { bubbles: true }));
};

one("#files").append(specButton());
one("#yaml").value = state.text ?? "";
showTubes();
showState();
if (state.text !== null) edit();
