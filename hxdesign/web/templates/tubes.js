// The list of tubes, under Tubes and under Compare. Both have the same ticks and the same prices.

// A tick is kept while its file is away, so that Undo brings back both.
function tickedTubes() {
  const listed = (tube) => tube in state.files || forms.tubes.some((row) => row.tube === tube && !row.isOpened);
  return Object.fromEntries(Object.entries(state.tubes).filter(([tube]) => listed(tube)));
}

function tick(tube, isTicked) {
  set({ tubes: isTicked ? { ...state.tubes, [tube]: "" } : without(state.tubes, tube) });
  if (state.view === "tubes") refresh();
}

function selectTube(tube) {
  set({ tube });
  refresh();
}

const tickBox = (tube, ariaLabel) => element("input", { type: "checkbox", ariaLabel, onchange: ({ target }) => tick(tube, target.checked) });

function priceBox(tube, ariaLabel) {
  const input = element("input", { placeholder: "price", autocomplete: "off", ariaLabel });
  return element("span", { className: "price" }, input, element("span", { className: "unit" }));
}

const rowTitle = ({ tube, name }) => (name === stemOf(tube) ? name : `${name} (${tube})`);

function catalogueRow(row) {
  const cell = (...children) => element("td", {}, ...children);
  const fitted = row.fitted.length ? element("small", {}, ` in the ${row.fitted.join(" and ")}`) : "";
  const name = cell(button(row.name, () => selectTube(row.tube), { className: "link", title: rowTitle(row) }), fitted);
  const cells = row.cells.length ? row.cells.map((text) => cell(text)) : [element("td", { colSpan: 6 }, "Its file has a fault. Select it to see what.")];
  return element("tr", {}, cell(tickBox(row.tube, `Plot ${row.tube}`)), name, ...cells, cell(priceBox(row.tube, `Listed price of ${row.tube}`)));
}

function tubeChoice(row) {
  const label = element("label", { title: rowTitle(row) }, tickBox(row.tube, null), ` ${row.name}`);
  const price = priceBox(row.tube, `Price of ${row.tube}`);
  price.addEventListener("input", () => tick(row.tube, true));
  return element("div", {}, label, price);
}

function showTubeList(parent, make) {
  // A list that is being typed in is made again only when the typing has ended.
  if (!isBeingChanged(parent)) {
    fill(parent, forms.tubes.map(({ price, ...rest }) => rest), () =>
      forms.tubes.map((row) => {
        const made = make(row);
        made.dataset.tube = row.tube;
        return made;
      }),
    );
  }
  for (const item of parent.children) {
    const { tube } = item.dataset;
    const row = forms.tubes.find((each) => each.tube === tube);
    one("[type=checkbox]", item).checked = tube in state.tubes;
    item.classList.toggle("selected", tube === state.tube);
    if (row) showInput(one(".price input", item), tube, "price", row.price);
  }
}

let scrolledTo;
function showTubes() {
  showTubeList(one("#catalogue tbody"), catalogueRow);
  showTubeList(one("#tubes"), tubeChoice);
  const selected = state.view === "tubes" ? one("#catalogue .selected") : null;
  if (selected !== scrolledTo) selected?.scrollIntoView({ block: "nearest" });
  scrolledTo = selected;
  const names = forms.tubes.map((row) => row.tube);
  fill(one("#tube-names"), names, () => asOptions(names));
  const kind = state.text === null ? undefined : forms.spec?.kind;
  const keys = kind === "chiller" ? { evaporator: "evaporator.tube.type", condenser: "condenser.tube.type" } : kind ? { [kind]: "tube.type" } : {};
  fill(one("#use-tube"), keys, () => Object.entries(keys).map(([vessel, key]) => button(`Use in the ${vessel}`, () => enter("", key, state.tube))));
  one("#fluid").placeholder = forms.spec?.values["refrigerant.fluid"][0] || "R134a";
  one("#vessel").hidden = one("[data-view=map]").hidden = kind !== "chiller";
  one("#test-plan").disabled = !answers.compare?.shown.downloads["test-plan.csv"];
  one("#tick-all").textContent = names.every((tube) => tube in state.tubes) ? "Tick none" : "Tick all";
}

function addTube(stem, text) {
  if (!hasRoomForAFile()) return;
  const isTaken = (name) => `${name}.yaml` === state.name || forms.tubes.some((row) => row.name === name || row.tube === `${name}.yaml`) || `${name}.yaml` in state.files;
  let name = stem;
  for (let number = 2; isTaken(name); number++) name = `${stem}-${number}`;
  const file = `${name}.yaml`;
  change({ files: { ...state.files, [file]: text }, ...withEntry({ tube: file, key: "name", value: name, unit: "" }) });
  set({ tube: file, tubes: { ...state.tubes, [file]: "" } });
  refresh();
}

// This gives the selected tube's form once every entry is in its file, or nothing if the server cannot be reached.
async function selectedTube() {
  await formsSettled();
  return formsAreFresh() ? forms.tube : null;
}

const stemOf = (tube) => baseName(tube).replace(/\.\w+$/, "");

one("#new-tube").onclick = () => {
  addTube("my-tube", given.newTube);
  notify("This tube has a usual size and no curves yet. Put in your maker's dimensions, and their points under Boiling or Condensing.");
};
one("#copy-tube").onclick = async () => {
  const tube = await selectedTube();
  if (tube) addTube(`my-${stemOf(tube.name).replace(/^my-/, "")}`, tube.copy);
};
one("#download-tube").onclick = async () => {
  const text = (await selectedTube())?.text ?? state.files[state.tube];
  if (text !== undefined) saveFile(state.tube in state.files ? state.tube : `${stemOf(state.tube)}.yaml`, text);
};
one("#tick-all").onclick = () => {
  const names = forms.tubes.map((row) => row.tube);
  set({ tubes: names.every((tube) => tube in state.tubes) ? {} : Object.fromEntries(names.map((tube) => [tube, ""])) });
};
one("#test-plan").onclick = () => download("test-plan.csv");
// The curve that a field belongs to is brought into sight, so that the user sees it move.
one("#tube-form").addEventListener("focusin", ({ target }) => {
  const vessel = { boiling: "evaporator", condensing: "condenser" }[target.closest(".field")?.dataset.key.split(".")[0]];
  all("#pictures figure").find((figure) => figure.firstChild.textContent.includes(vessel))?.scrollIntoView({ block: "nearest" });
});
one("#fluid").onchange = refresh;
