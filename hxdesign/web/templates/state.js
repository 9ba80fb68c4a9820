// All that the user has made or chosen, its history for Undo, and keeping both in the browser.

// Undo and Redo cover these. An entry is what was typed into a field, until the server has written it into its text.
const noWork = { name: "spec.yaml", text: null, files: {}, prices: {}, entries: [], conditions: {} };
const noChoices = { units: "si", side: "form", view: "design", tube: "", tubes: {}, options: {}, asked: {}, pins: [], removedPins: [], start: null };
const MOST_STEPS = 200;
const STORE = `hxdesign ${given.folder}`;
const LONG_TEXT = 100;

// Values in the state are replaced and never changed, so a step of the history or a pin can share them safely.
let state = { ...noWork, ...noChoices };
let steps = { undo: [], redo: [] };
let lastSource = null;

const presentWork = () => Object.fromEntries(Object.keys(noWork).map((key) => [key, state[key]]));

function set(changes) {
  state = { ...state, ...changes };
  store();
  show();
}

// Changes in a row from one `source`, such as the keystrokes in one field, make one step.
function change(changes, source = null) {
  if (source === null || source !== lastSource) steps.undo = [...steps.undo.slice(1 - MOST_STEPS), presentWork()];
  steps.redo = [];
  lastSource = source;
  set(changes);
}

function endStep() {
  lastSource = null;
}

const isBeingChanged = (parent) => lastSource instanceof Node && parent.contains(lastSource);

function travel(from, to) {
  const present = presentWork();
  let work;
  do work = steps[from].pop();
  while (work && same(work, present));
  if (work) steps[to].push(present);
  endStep();
  notify("");
  boxOfPoints = null;
  set({ ...work, entries: finished(work?.entries ?? state.entries) });
  refresh();
}

const finished = (entries) => entries.map(({ isBeingTyped, ...entry }) => entry);

// Most steps hold the same long texts, so each is stored once and named by its place in a list.
function packed(data) {
  const places = new Map();
  const body = JSON.stringify(data, (_, value) => {
    if (typeof value !== "string" || value.length < LONG_TEXT) return value;
    if (!places.has(value)) places.set(value, places.size);
    return { "/text": places.get(value) };
  });
  return JSON.stringify({ texts: [...places.keys()], body });
}

function unpacked(stored) {
  const { texts, body } = JSON.parse(stored);
  return JSON.parse(body, (_, value) => texts[value?.["/text"]] ?? value);
}

let isStored = true;

// When the browser has no room, the history gives way before the work does.
function store() {
  for (const count of [MOST_STEPS, 20, 2, 0]) {
    const last = (list) => (count ? list.slice(-count) : []);
    try {
      localStorage.setItem(STORE, packed({ state, steps: { undo: last(steps.undo), redo: last(steps.redo) } }));
      isStored = true;
      return;
    } catch {
      isStored = false;
    }
  }
  notify("The browser has no room to keep this work. Download your files before you close the page.");
}

function restore() {
  try {
    const stored = unpacked(localStorage.getItem(STORE));
    state = { ...noWork, ...noChoices, ...stored.state };
    steps = stored.steps;
  } catch {
    // Nothing is stored yet, or the browser allows no storage.
  }
  endStep();
}
