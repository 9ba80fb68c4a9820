// A pin holds all the state of the answer that was on the screen, so nothing that is done later can change it.

const freeLetter = () => [...given.letters].find((letter) => state.pins.every((pin) => pin.letter !== letter));

function addPin(pin) {
  const isFree = pin.letter && state.pins.every((other) => other.letter !== pin.letter);
  const pins = [...state.pins, { ...pin, letter: isFree ? pin.letter : freeLetter() }];
  set({ pins: pins.sort((first, second) => first.letter.localeCompare(second.letter)) });
}

function pinTheAnswer() {
  const { request, shown } = answers[state.view];
  const { view, name, text, files, prices, conditions = {} } = request;
  const { disk, uses } = shown;
  addPin({ title: "", view, name, text, conditions, disk, uses, files: only(files, uses), prices: only(prices, uses) });
}

const pinCalled = (letter) => state.pins.find((pin) => pin.letter === letter);

function loadPin(letter) {
  const { view, name, text, files, prices, conditions, disk, uses } = pinCalled(letter);
  // The files that it read from the disk come back as opened files, since the disk's may have changed.
  const asRead = Object.fromEntries(Object.entries(disk).map(([path, content]) => [baseName(path), content]));
  // Tubes that the pin does not use stay as they are.
  const otherPrices = uses.reduce(without, state.prices);
  const entries = state.entries.filter((entry) => entry.tube && !uses.includes(entry.tube));
  change({ name, text, conditions, entries, files: { ...state.files, ...asRead, ...files }, prices: { ...otherPrices, ...prices } });
  set({ view });
  notify(`Pin ${letter} is loaded. Undo brings back what was here.`);
  refresh();
}

function removePin(letter) {
  set({ pins: state.pins.filter((pin) => pin.letter !== letter), removedPins: [...state.removedPins, pinCalled(letter)].slice(-given.letters.length) });
  refresh();
}

function putPinBack(place) {
  addPin(state.removedPins[place]);
  set({ removedPins: state.removedPins.filter((_, other) => other !== place) });
  refresh();
}

function pinControls(letter) {
  const title = element("input", { id: `pin-${letter}`, placeholder: "give it a name", maxLength: 60, ariaLabel: `Name of ${letter}` });
  title.oninput = () => set({ pins: state.pins.map((pin) => (pin.letter === letter ? { ...pin, title: title.value } : pin)) });
  title.onchange = refresh;
  const load = button("Load", () => loadPin(letter), { ariaLabel: `Load ${letter}` });
  const remove = button("Remove", () => removePin(letter), { ariaLabel: `Remove ${letter}` });
  return element("div", {}, element("strong", {}, letter), title, load, remove);
}

function showPins() {
  const letters = state.pins.map((pin) => pin.letter);
  const removed = freeLetter() ? state.removedPins.map((pin) => pin.title || pin.letter) : [];
  const putBack = (title, place) => button(`Put back ${title}`, () => putPinBack(place));
  fill(one("#pins"), [letters, removed], () => [...letters.map(pinControls), ...removed.map(putBack)]);
  for (const pin of state.pins) setValue(one(`#pin-${pin.letter}`), pin.title);
  one("[data-view=pins]").textContent = letters.length ? `Pinned (${letters.length})` : "Pinned";
  one("#pin").disabled = !answers[state.view] || !freeLetter();
  one("#pin").title = freeLetter() ? "Keep the answer that is shown, to set it beside others" : "Remove a pin first";
}

one("#pin").onclick = pinTheAnswer;
