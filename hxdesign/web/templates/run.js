// The sliders of Run. They come from the server, with the request whose conditions they stand at.

let runControls = { request: null, sliders: [] };
const BARE_NUMBER = /^[-+−]?[\d.,' ]*\d[.,]?(e[-+]?\d+)?$/i;

function setCondition(key, text, unit, source) {
  const typed = text.trim();
  const conditions = typed ? { ...state.conditions, [key]: BARE_NUMBER.test(typed) ? `${typed} ${unit}`.trim() : typed } : without(state.conditions, key);
  change({ conditions }, source);
}

function sliderFor({ key, label, unit, low, high, step }) {
  const range = element("input", { type: "range", min: low, max: high, step, ariaLabel: `${label}, slider` });
  const box = element("input", { id: `condition-${key}`, autocomplete: "off" });
  range.oninput = () => {
    box.value = String(Number(Number(range.value).toPrecision(6)));
    setCondition(key, box.value, unit, range);
    refresh();
  };
  box.oninput = () => setCondition(key, box.value, unit, box);
  range.onchange = box.onchange = finishTyping;
  box.onkeydown = (event) => {
    if (event.key === "Enter") finishTyping();
  };
  return element("div", {}, element("label", { htmlFor: box.id }, unit ? `${label}, ${unit}` : label), range, box);
}

function showSliders() {
  const { request, sliders } = runControls;
  const parent = one("#sliders");
  // While one is in the hand, a late answer must not make the sliders again.
  if (!isBeingChanged(parent)) fill(parent, sliders.map(({ value, ...rest }) => rest), () => sliders.map(sliderFor));
  const present = requestFor("run");
  const isOfThisMachine = !state.entries.length && same({ ...request, conditions: {} }, { ...present, conditions: {} });
  for (const { key, value } of sliders) {
    const box = document.getElementById(`condition-${key}`);
    if (!box) continue;
    const range = box.previousElementSibling;
    const isKnown = request.conditions[key] === state.conditions[key];
    const isInHand = [box, range].includes(lastSource);
    if (isKnown && !isInHand) {
      setValue(box, value);
      if (BARE_NUMBER.test(value)) range.value = value;
    }
    const isAsTyped = parseFloat(box.value) === parseFloat(state.conditions[key]);
    box.parentElement.classList.toggle("stale", !isOfThisMachine || !(isKnown || isInHand || isAsTyped));
  }
  const others = Object.entries(state.conditions).filter(([key]) => request && !sliders.some((slider) => slider.key === key));
  fill(one("#other-conditions"), others, () => others.map(([key, value]) => conditionWithNoSlider(key, value)));
  one("#reset").disabled = !Object.keys(state.conditions).length;
  one("#no-charge").hidden = !request || forms.spec?.kind === "condenser" || sliders.some((slider) => slider.label === "Charge");
}

// A change to the spec can take a slider away while its condition is still set.
function conditionWithNoSlider(key, value) {
  const label = all("#form .field").find((field) => field.dataset.key === key)?.dataset.label ?? key;
  return button(`Unset “${label}”, which is ${value}`, () => {
    change({ conditions: without(state.conditions, key) });
    refresh();
  });
}

one("#reset").onclick = () => {
  change({ conditions: {} });
  refresh();
};
