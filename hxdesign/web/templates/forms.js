// The forms of the spec and of the selected tube. Their values come from the texts, by way of the server.

const TYPING_PAUSE = 400;
const NO_FIELD_CHOSEN = "Click in a field to read what it means. An empty one takes the default that it shows in grey.";
// This is the server's last reply, with the request that it belongs to.
let forms = { request: null, spec: null, tube: null, tubes: [], problems: [], refused: [] };
let formJob = null;
let typingTimer;

function formRequest() {
  const { name, text, files, prices, units, tube } = state;
  return { name, text: text ?? "", files, prices, units, tube, entries: state.entries.filter((entry) => !entry.isBeingTyped) };
}

const formsAreFresh = () => same(forms.request, formRequest());
const isFor = (entry, tube, key) => entry.tube === tube && entry.key === key;

// This brings the forms, and then the answer, up to the present state.
function refresh() {
  clearTimeout(typingTimer);
  const request = formRequest();
  if (same(formJob?.request, request)) return;
  formJob?.controller.abort();
  formJob = null;
  if (formsAreFresh() && !forms.canRetry) return answer();
  formJob = { request, controller: new AbortController() };
  formJob.done = updateForms(formJob);
  show();
}

async function updateForms(job) {
  const reply = {};
  for await (const event of ask("/form", job.request, job.controller.signal)) Object.assign(reply, event);
  if (job !== formJob) return;
  formJob = null;
  // A reply to an earlier state is dropped. Its entries are still in the state, and go with the next request.
  if (!same(job.request, formRequest())) return show();
  if (!reply.tubes) {
    forms = { ...forms, problems: reply.problems ?? [], canRetry: true };
    return show();
  }
  const refused = reply.refused.map(({ place, problems }) => ({ entry: job.request.entries[place], problems }));
  const entries = [...refused.map(({ entry }) => entry), ...state.entries.filter((entry) => entry.isBeingTyped)];
  const hasSpec = state.text !== null;
  state = { ...state, ...reply.work, text: hasSpec ? reply.work.text : null, entries };
  forms = {
    request: formRequest(),
    spec: hasSpec ? (reply.form ?? forms.spec) : null,
    tube: reply.tube,
    tubes: reply.tubes,
    problems: hasSpec ? (reply.problems ?? []) : [],
    refused,
  };
  set(choicesThatStillApply());
  if (formsAreFresh()) answer();
  else refresh();
}

function choicesThatStillApply() {
  const names = forms.tubes.map((row) => row.tube);
  const own = forms.tubes.find((row) => row.fitted.length);
  const choices = { tube: names.includes(state.tube) ? state.tube : (own ?? forms.tubes[0]).tube };
  if (!forms.spec || forms.problems.length) return choices;
  if (forms.spec.kind !== "chiller" && state.view === "map") choices.view = "design";
  return choices;
}

async function formsSettled() {
  finishTyping();
  while (formJob) await formJob.done;
}

// Entries keep their order, since a price belongs to the tube that was chosen when it was typed.
// So a new one replaces an earlier one of its field only if that is the last, or was refused.
function withEntry(entry) {
  const isSpent = (other) => other === state.entries.at(-1) || forms.refused.some((each) => same(each.entry, other));
  const entries = [...state.entries.filter((other) => !(isFor(other, entry.tube, entry.key) && isSpent(other))), entry];
  // A field of the spec that Run also has a slider for takes that slider back to the spec's value.
  return { entries, conditions: entry.tube ? state.conditions : without(state.conditions, entry.key) };
}

function enter(tube, key, value) {
  change(withEntry({ tube, key, value, unit: "" }));
  refresh();
}

function finishTyping() {
  if (state.entries.some((entry) => entry.isBeingTyped)) set({ entries: finished(state.entries) });
  endStep();
  refresh();
}

// The box of points is sent at each new line, and must not be tidied while the user goes on typing in it.
let boxOfPoints = null;

// An input of a field holds its tube, its key and its unit, wherever on the page it stands.
function showInput(input, tube, key, [text, unit]) {
  const entry = state.entries.findLast((each) => isFor(each, tube, key));
  const shownUnit = entry?.unit || unit;
  if (input !== boxOfPoints) setValue(input, entry ? entry.value : text);
  one(".unit", input.parentElement).textContent = shownUnit;
  input.oninput = () => {
    if (input.matches("textarea")) boxOfPoints = input;
    change(withEntry({ tube, key, value: input.value, unit: shownUnit, isBeingTyped: true }), input);
  };
  input.onblur = input.onchange = () => {
    boxOfPoints = null;
    if (state.entries.some((each) => each.isBeingTyped)) finishTyping();
    else queueMicrotask(show);
  };
  input.onkeydown = (event) => {
    if (event.key !== "Enter" || event.isComposing) return;
    // In the box of points, Enter also starts a new line, which must go in before the entry is sent.
    if (input.matches("textarea")) setTimeout(finishTyping);
    else finishTyping();
  };
}

function showForm(parent, form, tube, problems) {
  fill(parent, [form?.kind, tube], () => (form ? [one(`#form-${form.kind}`).content.cloneNode(true)] : []));
  for (const field of all(".field", parent)) {
    const { key } = field.dataset;
    const input = one("input, textarea", field);
    showInput(input, tube, key, form.values[key]);
    input.placeholder = form.defaults[key];
    input.readOnly = Boolean(tube) && key !== "price" && !(tube in state.files);
    const own = problems.filter((problem) => (problem.tube ?? "") === tube && `${problem.key}.`.startsWith(`${key}.`));
    const text = own.map((problem) => problem.text).join(" ");
    if (text && text !== one(".problem", field).textContent) field.closest("details")?.setAttribute("open", "");
    one(".problem", field).textContent = text;
    input.ariaInvalid = own.length > 0;
  }
  for (const folded of all("details", parent)) {
    const count = all("input", folded).filter((input) => input.value).length;
    one("summary span", folded).textContent = count ? ` (${count} set)` : "";
  }
}

function showForms(problems) {
  const isOfTube = state.view === "tubes";
  const isOpened = state.tube in state.files;
  const tube = forms.tube?.name === state.tube ? forms.tube : null;
  showForm(one("#form"), forms.spec, "", problems);
  showForm(one("#tube-form"), tube, state.tube, problems);
  setValue(one("#yaml"), state.text ?? "");
  setValue(one("#tube-yaml"), isOpened ? state.files[state.tube] : (tube?.text ?? ""));
  one("#tube-yaml").readOnly = !isOpened;
  one("#form").hidden = isOfTube || state.side !== "form";
  one("#yaml").hidden = isOfTube || state.side !== "yaml";
  one("#tube-form").hidden = !isOfTube || state.side !== "form";
  one("#tube-yaml").hidden = !isOfTube || state.side !== "yaml";
  one("#locked").hidden = !isOfTube || isOpened;
  one("#help").hidden = state.side !== "form";
  fill(one("#help"), [isOfTube, forms.spec?.kind], () => [NO_FIELD_CHOSEN]);
  one("#edited").textContent = isOfTube ? `Tube: ${state.tube}` : "";
  const isOld = !same({ ...forms.request, entries: [] }, { ...formRequest(), entries: [] });
  one("#form").classList.toggle("stale", isOld || forms.problems.length > 0);
  for (const each of all("#tube-form, #catalogue, #tubes")) each.classList.toggle("stale", isOld);
}

function typedIn(textarea, changes) {
  change(changes, textarea);
  clearTimeout(typingTimer);
  typingTimer = setTimeout(finishTyping, TYPING_PAUSE);
}

one("#yaml").oninput = ({ target }) => typedIn(target, { text: target.value });
one("#tube-yaml").oninput = ({ target }) => typedIn(target, { files: { ...state.files, [state.tube]: target.value } });
one("#spec").addEventListener("focusin", ({ target }) => {
  const field = target.closest(".field");
  if (!field) return;
  const inYaml = element("span", { className: "soft" }, `In the YAML: ${field.dataset.key}`);
  one("#help").replaceChildren(element("strong", {}, `${field.dataset.label}. `), `${target.title} `, inYaml);
});
