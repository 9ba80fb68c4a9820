// Asking the server, which answers with a stream of events.

const token = new URLSearchParams(location.search).get("token");
const IS_DOWN = "The workbench does not answer. Your work is kept in this browser. Start it again in the same folder, and open the address that it prints.";
const WAS_RESTARTED = "The workbench was started again. Open the address that it printed: your work is there.";

const trouble = (text) => ({ problems: [{ text }], canRetry: true });

async function* ask(path, request, signal) {
  try {
    const response = await fetch(`${path}?token=${token}`, { method: "POST", body: JSON.stringify(request), signal });
    if (!response.ok) return yield trouble(response.status === 403 ? WAS_RESTARTED : await response.text());
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let rest = "";
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      const lines = (rest + part.value).split("\n");
      rest = lines.pop();
      for (const line of lines) {
        if (signal?.aborted) return;
        yield JSON.parse(line);
      }
    }
  } catch {
    if (!signal?.aborted) yield trouble(IS_DOWN);
  }
}
