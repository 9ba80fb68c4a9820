// Each answer is kept with the request that made it. It is old whenever the present state would ask another.

// These views take long or need choices, so they wait for their button.
const ON_REQUEST = { compare: "Tick some tubes, and press Compare tubes.", sweep: "Choose a field and its values, and press Plot." };
const OPTIONS = { compare: ["vessel", "rank_by", "same_geometry"], sweep: ["key", "values", "units", "mode"], tubes: ["fluid"] };
// Each view has its last answer, and its last failure.
const answers = {};
const failures = {};
let job = null;

function requestFor(view) {
  const { units, name, text, files, prices, conditions, pins, tube } = state;
  if (view === "pins") return { view, units, text: "", pins };
  const request = { view, units, name, text: text ?? "", files, prices };
  if (view === "run") request.conditions = conditions;
  if (view === "tubes") request.tube = tube;
  if (view === "tubes" || view === "compare") request.tubes = tickedTubes();
  request.options = Object.fromEntries((OPTIONS[view] ?? []).map((option) => [option, state.options[option] ?? ""]));
  if (view === "compare" && forms.spec?.kind !== "chiller") request.options.vessel = "";
  return request;
}

const awaitsAnEntry = () => state.view !== "pins" && state.entries.length > 0;
// An answer is unchecked if a file on the disk may have changed since. The server then says whether it still holds.
const isPresent = (record) => Boolean(record) && !record.isUnchecked && !awaitsAnEntry() && same(record.request, requestFor(state.view));
const isWhole = (record) => record.pictures.length === record.shown.pictures;
const presentFailure = () => (isPresent(failures[state.view]) ? failures[state.view] : null);

// This says why a view has nothing to work out yet, if that is so.
function hint() {
  if (state.view === "pins") return state.pins.length ? "" : "Press Pin under Design or Run, and the designs stand side by side here.";
  return state.asked[state.view] ? "" : (ON_REQUEST[state.view] ?? "");
}

function canAnswer() {
  if (hint()) return false;
  if (state.view === "pins") return true;
  if (state.entries.length || !formsAreFresh()) return false;
  return state.view === "tubes" || (state.text !== null && !forms.problems.length);
}

function stop() {
  job?.controller.abort();
  job = null;
}

// A file on the disk can change unseen, so `again` asks even when the answer looks present.
function answer(again = false) {
  const record = answers[state.view];
  const failure = presentFailure();
  const isSettled = failure ? !failure.canRetry : isPresent(record) && isWhole(record);
  if (!isPresent(job)) stop();
  if (!job && canAnswer() && (again || !isSettled)) {
    job = { request: requestFor(state.view), controller: new AbortController(), progress: null };
    if (failure?.canRetry) delete failures[state.view];
    follow(job);
  }
  show();
}

function isAlreadyShown(request, shown) {
  const record = answers[request.view];
  return Boolean(record) && isWhole(record) && same([record.request, record.shown], [request, shown]);
}

async function follow(own) {
  const { request } = own;
  const { view } = request;
  for await (const event of ask("/answer", request, own.controller.signal)) {
    if (event.progress) {
      own.progress = event.progress;
      showProgress();
      continue;
    }
    const sliders = event.answer?.sliders ?? event.sliders;
    if (sliders) runControls = { request, sliders };
    if (event.problems) failures[view] = { request, ...event };
    if (event.picture) answers[view].pictures.push(event.picture);
    if (event.answer && isAlreadyShown(request, event.answer)) {
      answers[view].isUnchecked = false;
      delete failures[view];
      own.controller.abort();
    } else if (event.answer) {
      // The last pictures stay, faded, until the new ones are drawn, so that the page does not jump.
      const earlier = answers[view]?.pictures.length ? answers[view].pictures : (answers[view]?.earlier ?? []);
      answers[view] = { request, shown: event.answer, pictures: [], earlier };
      delete failures[view];
    }
    show();
  }
  if (job === own) job = null;
  show();
}

function cancel() {
  failures[state.view] = { request: job.request, problems: [{ text: "Cancelled." }], canRetry: true };
  stop();
  set({ asked: without(state.asked, state.view) });
}

function askAgain() {
  if (state.view in ON_REQUEST) set({ asked: { ...state.asked, [state.view]: true } });
  finishTyping();
}

function showProgress() {
  one("#progress").hidden = !job?.progress;
  if (!job?.progress) return;
  const { step, done, total } = job.progress;
  one("#progress span").textContent = step;
  if (total > 1) Object.assign(one("progress"), { max: total, value: done });
  else one("progress").removeAttribute("value");
}

const refusedEntries = () => forms.refused.filter(({ entry }) => state.entries.some((each) => same(each, entry)));

function presentProblems() {
  const isAboutTheSpec = !["pins", "tubes"].includes(state.view);
  const ofTheForm = forms.canRetry || (isAboutTheSpec && formsAreFresh()) ? forms.problems : [];
  return [...ofTheForm, ...refusedEntries().flatMap(({ problems }) => problems), ...(presentFailure()?.problems ?? [])];
}

function showProblems(problems) {
  const ways = presentFailure()?.ways ?? [];
  const refused = refusedEntries().map(({ entry }) => entry);
  const discard = () => {
    change({ entries: state.entries.filter((entry) => !refused.some((each) => same(each, entry))) });
    refresh();
  };
  fill(one("#problems"), [problems, ways, refused], () => [
    ...problems.map(({ place, text }) => element("p", {}, place ? `${place.replace(/^line /, "Line ")}: ${text}` : text)),
    ...ways.map((way) => button(`Set ${way.label}`, () => enter("", way.key, way.value))),
    ...(refused.length ? [button("Discard what was typed there", discard)] : []),
  ]);
}

// The HTML and the SVG are the report's own, in which the server has escaped the user's text.
let onScreen;
function showAnswer() {
  const record = state.view === "pins" && !state.pins.length ? undefined : answers[state.view];
  const failure = presentFailure();
  const isOld = Boolean(record) && (!isPresent(record) || Boolean(failure && !failure.canRetry));
  if (record !== onScreen) showFigures(record?.shown, record?.request.view === onScreen?.request.view);
  if (onScreen && record !== onScreen && Object.keys(onScreen.shown.disk).length) onScreen.isUnchecked = true;
  onScreen = record;
  one("#answer").dataset.shown = state.view;
  one("#answer").classList.toggle("old", isOld);
  one("#answer").ariaBusy = Boolean(job || formJob);
  one("#hint").textContent = record ? "" : hint() || (job ? "Working…" : "");
  one("footer").hidden = !record;
  one("footer").classList.toggle("stale", isOld);
  showPictures(record);
  showProgress();
  const isStuck = forms.canRetry || failure?.canRetry || (isOld && !failure && !refusedEntries().length && !forms.problems.length);
  one("#again").hidden = !isStuck || Boolean(job || formJob);
}

function showFigures(shown, isSameView) {
  const wereOpen = isSameView ? all("#more details").map((details) => details.open) : [];
  const hasRoom = innerHeight > 900 || state.view === "tubes";
  one("#answer h1").textContent = shown?.title ?? "";
  one("#subtitle").textContent = shown?.subtitle ?? "";
  one("#lead").innerHTML = shown?.lead ?? "";
  const folded = ([title, innerHTML], place) =>
    element("details", { open: wereOpen[place] ?? (hasRoom && place === 0) }, element("summary", {}, title), element("div", { innerHTML }));
  one("#more").replaceChildren(...(shown?.more ?? []).map(folded));
  if (!isSameView) one("#answer").scrollTop = 0;
  const toSave = Object.entries(shown?.to_save ?? {}).map(([id, path]) => button(`Save ${path}`, () => download(id, path)));
  one("#where").textContent = `The same in a terminal, in the folder ${given.folderName}${toSave.length ? ", once these are saved there:" : ":"}`;
  one("#to-save").replaceChildren(...toSave);
  one("#command").textContent = shown?.command ?? "";
  one("#windows-command").textContent = shown?.windows_command ?? "";
  one("#windows").hidden = shown?.windows_command === shown?.command;
}

const drawnFigures = new WeakMap();
function figureOf(picture) {
  if (!drawnFigures.has(picture)) {
    const parts = [element("figcaption", {}, picture.caption), element("div", { innerHTML: picture.drawing })];
    drawnFigures.set(picture, element("figure", { className: picture.wide ? "wide" : "" }, ...parts));
  }
  return drawnFigures.get(picture);
}

function showPictures(record) {
  const drawn = record?.pictures ?? [];
  const earlier = record?.earlier.slice(drawn.length, record.shown.pictures) ?? [];
  for (const picture of earlier) figureOf(picture).classList.add("stale");
  const figures = [...drawn, ...earlier].map(figureOf);
  const present = all("#pictures figure");
  if (figures.length !== present.length || figures.some((figure, place) => figure !== present[place])) one("#pictures").replaceChildren(...figures);
  one("#body").classList.toggle("beside", Boolean(record?.shown.pictures));
}

function showOptions() {
  for (const input of all(".controls [name]")) {
    const value = state.options[input.name] ?? "";
    if (input.type === "checkbox") input.checked = Boolean(value);
    else setValue(input, value || (input.options?.[0].value ?? ""));
  }
  const fields = all("#form .field");
  fill(one("#keys"), forms.spec?.kind, () => asOptions(fields.map((field) => field.dataset.label)));
  const letters = (text = "") => text.toLowerCase().replace(/[^a-z]/g, "");
  const typed = letters(state.options.key);
  const named = fields.filter((field) => [field.dataset.label, field.dataset.key].some((name) => letters(name).endsWith(typed)));
  const varied = named.length === 1 ? named[0] : named.find((field) => letters(field.dataset.label) === typed);
  const isChiller = forms.spec?.kind === "chiller";
  one("[name=key]").placeholder = `any field, such as ${isChiller ? "condenser " : ""}water flow`;
  // A chiller's bundles are held anyway, unless it is ranked on their size or its objective is its life cycle.
  const isHeldAnyway = isChiller && !["area", "cost"].includes(state.options.rank_by) && forms.spec.values.objective[0] !== "life-cycle";
  one("[name=same_geometry]").parentElement.hidden = isHeldAnyway;
  const isBare = /^[-+\d.,;: ]*$/.test(state.options.values ?? "") && (state.options.units ?? state.units) === state.units;
  one("#values-unit").textContent = varied && isBare ? one(".unit", varied).textContent : "";
}

for (const input of all(".controls [name]")) {
  input.oninput = () => {
    const options = { ...state.options, [input.name]: input.type === "checkbox" ? (input.checked ? "yes" : "") : input.value };
    // Bare numbers keep the units that they were typed in.
    if (input.name === "values") options.units = state.units;
    set({ options });
  };
}
for (const form of all("form.controls")) {
  form.onsubmit = (event) => {
    event.preventDefault();
    askAgain();
  };
}
one("#cancel").onclick = cancel;
one("#again").onclick = askAgain;
