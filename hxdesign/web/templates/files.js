// Opening files, and saving them as downloads.

const SPEC_KEYS = ["kind", "schema", "refrigerant", "water", "duty", "capacity", "compressor"];
const baseName = (path) => path.split(/[/\\]/).pop();
const isYaml = (name) => /\.(ya?ml|json)$/i.test(name);
const fromBase64 = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
const toBase64 = (bytes) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));

function decoded(bytes) {
  const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]] ?? (bytes[1] === 0 ? "utf-16le" : "utf-8");
  let text;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder("windows-1252").decode(bytes);
  }
  return text.replace(/\r\n?/g, "\n");
}

// Only the keys at the top of a file tell a spec from a tube: the same word may stand in a comment or in a description.
function topKeys(text) {
  try {
    return Object.keys(JSON.parse(text));
  } catch {
    const bare = text.replace(/(^|\s)#.*/gm, "$1");
    if (bare.trim().startsWith("{")) return [...bare.matchAll(/[{,]\s*["']?(\w+)["']?\s*:/g)].map((found) => found[1]);
    const keys = [...bare.matchAll(/^([^\S\n]*)["']?(\w[\w -]*)["']?\s*:/gm)];
    return keys.filter((found) => found[1] === keys[0][1]).map((found) => found[2].trim());
  }
}

const isASpec = (text) => topKeys(text).some((key) => SPEC_KEYS.includes(key.toLowerCase()));

function hasRoomForAFile() {
  const hasRoom = Object.keys(state.files).length < given.mostFiles - 10;
  if (!hasRoom) notify("Too many files are open. Remove one first.");
  return hasRoom;
}

// Any entries that were meant for the last spec stay with it, in the history.
const withSpec = (name, text) => ({ name, text, conditions: {}, entries: state.entries.filter((entry) => entry.tube) });

function openSpec(name, text, source = null) {
  // The last spec's form goes now, so that nothing is typed into it by mistake.
  forms = { ...forms, request: null, spec: null };
  change(withSpec(name, text), source);
  set({ view: "design", asked: {} });
  refresh();
}

async function openFiles(files) {
  const read = await Promise.all(files.map(async (file) => file.size <= given.mostBytes && new Uint8Array(await file.arrayBuffer())));
  const said = [];
  let hasOpenedASpec = false;
  for (const [place, { name }] of files.entries()) {
    const bytes = read[place];
    const text = bytes && isYaml(name) ? decoded(bytes) : null;
    if (!bytes) {
      said.push(`${name} is over the limit of ${given.mostBytes / 1e6} MB. A spec can still name it, if it is in the folder.`);
    } else if (text !== null && isASpec(text)) {
      if (hasOpenedASpec) said.push(`${name} was not opened, since the page holds one spec at a time.`);
      else openSpec(name, text, files);
      hasOpenedASpec = true;
    } else if (name in state.files || hasRoomForAFile()) {
      const content = text ?? given.binary + toBase64(bytes);
      if (name in state.files && state.files[name] !== content) said.push(`${name} has replaced the open file of that name. Undo brings that back.`);
      change({ files: { ...state.files, [name]: content }, entries: state.entries.filter((entry) => entry.tube !== name) }, files);
      if (text === null) said.push(`${name} is open as a table. A spec uses it if it names it as its profile, or as its refrigerant's properties.`);
      else set({ tube: name, tubes: { ...state.tubes, [name]: "" }, view: state.text === null ? "tubes" : state.view });
    } else {
      said.push(`${name} was not opened, since too many files are. Remove one first.`);
    }
  }
  notify(said.join(" "));
  finishTyping();
}

function removeFile(name) {
  change({ files: without(state.files, name), entries: state.entries.filter((entry) => entry.tube !== name) });
  refresh();
}

function saveFile(name, content) {
  const href = URL.createObjectURL(new Blob([content]));
  element("a", { href, download: baseName(name) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// A download is of the answer that is on the screen, even where that is old.
async function download(id, name = id) {
  const { request, shown } = answers[state.view];
  one("#downloads").open = false;
  one("#downloads summary").textContent = "Making the file…";
  for await (const event of ask("/answer", { ...request, disk: shown.disk, download: id })) {
    if (event.problems) notify(`${name} could not be made. ${event.problems.map((problem) => problem.text).join(" ")}`);
    if (event.file !== undefined) saveFile(name, fromBase64(event.file));
  }
  one("#downloads summary").textContent = "Download";
}

async function downloadTheSpec() {
  one("#downloads").open = false;
  await formsSettled();
  if (state.entries.some((entry) => !entry.tube)) notify("The file lacks your last entries in the form, which could not be written into it yet.");
  saveFile(state.name, state.text);
}

function showFiles() {
  const names = Object.keys(state.files);
  const chip = (name) => element("span", {}, name, button("×", () => removeFile(name), { ariaLabel: `Remove ${name}`, title: "Remove this file" }));
  fill(one("#opened"), names, () => names.map(chip));
  const tables = names.filter((name) => !isYaml(name));
  fill(one("#properties-names"), tables, () => asOptions(tables));
  fill(one("#profile-names"), tables, () => asOptions(["full-load", "iplv", ...tables]));
  const offered = Object.entries(onScreen?.shown.downloads ?? {});
  const isOld = one("#answer").classList.contains("old") && offered.length > 0;
  const hasSpec = state.text !== null;
  fill(one("#files"), [offered, isOld, hasSpec], () => [
    ...(hasSpec ? [button("Spec, as you wrote it", downloadTheSpec)] : []),
    ...(isOld ? [element("p", { className: "soft" }, "Of the old answer that is shown:")] : []),
    ...offered.map(([name, label]) => button(label, () => download(name))),
  ]);
}

one("#open").onclick = () => one("#file").click();
one("#file").onchange = async ({ target }) => {
  const files = [...target.files];
  await openFiles(files).catch(() => notify("A file could not be read. Open it again."));
  target.value = "";
};
