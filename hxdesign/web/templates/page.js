// The page as a whole: showing the state, the header's controls, and the start.

// Removing a field that has the focus ends its entry, which asks to show the page again. That waits its turn.
let isShowing = false;
function show() {
  if (isShowing) return queueMicrotask(show);
  isShowing = true;
  try {
    showEverything();
  } finally {
    isShowing = false;
  }
}

function showEverything() {
  const hasSpec = state.text !== null;
  const needsSpec = !["tubes", "pins"].includes(state.view);
  one("#welcome").hidden = hasSpec || !needsSpec;
  one("main").hidden = one("#downloads").hidden = !one("#welcome").hidden;
  one("main").classList.toggle("yaml", state.side === "yaml");
  one("#name").textContent = hasSpec ? state.name : "";
  one("#undo").disabled = !steps.undo.length;
  one("#redo").disabled = !steps.redo.length;
  for (const choice of ["units", "side", "view"]) {
    for (const each of all(`[data-${choice}]`)) each.ariaPressed = each.dataset[choice] === state[choice];
  }
  for (const each of all("[data-for]")) each.hidden = !each.dataset.for.split(" ").includes(state.view);
  const problems = presentProblems();
  showForms(problems);
  showProblems(problems);
  showAnswer();
  showOptions();
  showSliders();
  showPins();
  showTubes();
  showFiles();
}

function choose(choices) {
  set(choices);
  finishTyping();
}

for (const choice of ["units", "side", "view"]) {
  for (const each of all(`[data-${choice}]`)) each.onclick = () => choose({ [choice]: each.dataset[choice] });
}
for (const each of all("[data-starter]")) {
  each.onclick = () => {
    notify("");
    openSpec(`${each.dataset.starter}.yaml`, given.starters[each.dataset.starter]);
  };
}
one("#to-tubes").onclick = () => choose({ view: "tubes" });
one("#new").onclick = () => {
  const hadSpec = state.text !== null;
  openSpec(noWork.name, null);
  if (hadSpec) notify("Undo brings back the spec that was here.");
};
one("#undo").onclick = () => travel("undo", "redo");
one("#redo").onclick = () => travel("redo", "undo");
one("#notice button").onclick = () => notify("");

document.onkeydown = (event) => {
  if (event.key === "Escape") one("#downloads").open = false;
  const letter = (event.ctrlKey || event.metaKey) && !event.altKey ? event.key.toLowerCase() : "";
  // A view's own options and a pin's name are not in the history, so they keep the browser's undo.
  if (!["z", "y"].includes(letter) || event.target.matches(".controls [name], #pins input")) return;
  event.preventDefault();
  if (letter === "z" && !event.shiftKey) travel("undo", "redo");
  else travel("redo", "undo");
};
document.addEventListener("click", ({ target }) => {
  if (!target.closest("#downloads, a[download]")) one("#downloads").open = false;
});

// Two tabs on one folder show the same work, so that neither overwrites the other's.
addEventListener("storage", ({ key, newValue }) => {
  if (key !== STORE || newValue === null) return;
  restore();
  show();
  if (document.hasFocus()) refresh();
});
// While the user was away, they may have changed a file on the disk that the answer or its command rests on.
addEventListener("focus", () => {
  for (const view of Object.keys({ ...answers, ...failures })) {
    if (view === state.view) continue;
    if (answers[view]) answers[view].isUnchecked = true;
    delete failures[view];
  }
  refresh();
  // A search that found no design is too slow to repeat unasked.
  if (!presentFailure()?.ways) answer(true);
});
addEventListener("beforeunload", (event) => isStored || event.preventDefault());

restore();
// The spec on the command line is opened unless it is the one that this work began from.
if (given.start.name && !same(given.start, state.start)) {
  const hadOtherWork = state.text !== null && state.text !== given.start.text;
  openSpec(given.start.name, given.start.text);
  set({ start: given.start });
  if (hadOtherWork) notify(`This is ${given.start.name} as it is on the disk. Undo brings back your earlier work.`);
  else if (steps.undo.length === 1) steps.undo = [];
} else if (given.start.name && state.text !== given.start.text) {
  notify(`This is your work as you left it, and not ${given.start.name} as it is on the disk.`);
}
choose({});
