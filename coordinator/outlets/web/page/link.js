// Polls the server. An event stream would hold one of the six connections that a browser allows to
// a host, so that a seventh tab would hang. A poll also skips what a slow link cannot carry.

const PERIOD_MS = 400;
const LONGEST_SILENCE_MS = 5000;

// Gives up on silence, not on slowness.
async function fetchJson(url) {
  const abort = new AbortController();
  let timer;
  const restartTimer = () => {
    clearTimeout(timer);
    timer = setTimeout(() => abort.abort(), LONGEST_SILENCE_MS);
  };
  try {
    restartTimer();
    const response = await fetch(url, { signal: abort.signal });
    if (!response.ok) throw new Error(`HTTP status ${response.status}`);
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let text = "";
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      restartTimer();
      text += part.value;
    }
    return JSON.parse(text);
  } finally {
    clearTimeout(timer);
  }
}

export class Link {
  isLost = false;
  heard = 0; // The server's time at its last answer.
  #heardAt = 0; // Ours.
  #query = {};
  #seen = "";
  #wake = () => {};

  // The server's time now, in seconds.
  get now() {
    return this.heard + (performance.now() - this.#heardAt) / 1000;
  }

  // Changes which estimates are asked for.
  ask(query) {
    this.#query = query;
    this.#seen = "";
    this.#wake();
  }

  // Calls `onPoll` after each poll, with the view if there is a new one.
  async run(onPoll) {
    document.addEventListener("visibilitychange", () => this.#wake());
    for (;;) {
      const query = this.#query;
      const parameters = new URLSearchParams({ ...query, seen: this.#seen });
      const view = await fetchJson(`api/view?${parameters}`).catch(() => null);
      this.isLost = !view;
      if (view) [this.heard, this.#heardAt] = [view.now, performance.now()];
      if (view && query !== this.#query) continue;
      if (view) this.#seen = view.tag;
      onPoll(view?.overview ? view : null);
      await new Promise((resolve) => {
        this.#wake = resolve;
        setTimeout(resolve, PERIOD_MS);
      });
    }
  }
}
