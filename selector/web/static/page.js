// The pages work without this script. It makes results follow the form, and rows open in place.
"use strict";

const PAUSE_MS = 250;
const form = document.getElementById("application");
const results = document.getElementById("results");
let timer, pending;

function currentQuery() {
  const filled = [...new FormData(form)].filter(([, value]) => value.trim());
  return new URLSearchParams(filled).toString();
}

function differsFromPage(input) {
  if (input.options) return input.selectedIndex !== Math.max(0, [...input.options].findIndex((each) => each.defaultSelected));
  if (input.type === "checkbox") return input.checked !== input.defaultChecked;
  return "defaultValue" in input && input.value !== input.defaultValue;
}

async function fragment(address, signal) {
  const response = await fetch(address, { signal });
  const html = await response.text();
  if (response.ok) return html;
  const alert = new DOMParser().parseFromString(html, "text/html").querySelector("[role=alert]");
  if (!alert) throw new Error(response.statusText);
  return alert.outerHTML;
}

function showMistakes() {
  const messages = new Map([...results.querySelectorAll("[data-field]")].map((each) => [each.dataset.field, each.dataset.message]));
  for (const input of form.elements) {
    const place = document.getElementById(`${input.name}-error`);
    if (!place) continue;
    place.textContent = messages.get(input.name) ?? "";
    input.setAttribute("aria-invalid", messages.has(input.name));
    if (messages.has(input.name)) input.closest("details")?.setAttribute("open", "");
  }
}

async function refresh(extra = "") {
  clearTimeout(timer);
  pending?.abort();
  const request = (pending = new AbortController());
  const query = currentQuery();
  history.replaceState(null, "", `/?${query}`);
  results.setAttribute("aria-busy", "true");
  try {
    const html = await fragment(`/results?${query}${extra}`, request.signal);
    const focused = results.contains(document.activeElement) && document.activeElement.id;
    const wereOpen = [...results.querySelectorAll("[data-row][open]")].map((row) => row.dataset.row);
    results.innerHTML = html;
    for (const row of results.querySelectorAll("[data-row]")) row.open ||= wereOpen.includes(row.dataset.row);
    if (focused) document.getElementById(focused)?.focus();
    const sketch = document.getElementById("new-sketch");
    if (sketch) document.getElementById("sketch").replaceChildren(sketch.content);
    showMistakes();
    document.getElementById("announcement").textContent = results.querySelector("[data-announce]")?.textContent ?? "";
  } catch {
    if (request.signal.aborted) return;
    // Old results must not stand beside new entries.
    results.innerHTML = '<p class="card problem" role="alert">The server does not answer. Press “Find axes” to try again.</p>';
  }
  results.removeAttribute("aria-busy");
}

async function loadDetail(row, address) {
  const place = row.querySelector(".detail");
  row.dataset.loaded = "";
  try {
    place.innerHTML = await fragment(address);
  } catch {
    delete row.dataset.loaded;
    place.textContent = "The server does not answer.";
  }
}

if (form) {
  document.addEventListener("input", (event) => {
    if (event.target.form !== form) return;
    const group = event.target.closest(".group");
    if (group) {
      const count = [...group.querySelectorAll("[name]")].filter((input) => input.value.trim()).length;
      group.querySelector(".count").textContent = count ? `${count} set` : "";
    }
    // Until the new results are in, the links of the old ones would download the old application.
    pending?.abort();
    results.setAttribute("aria-busy", "true");
    clearTimeout(timer);
    timer = setTimeout(refresh, event.target.matches("select, [type=checkbox]") ? 0 : PAUSE_MS);
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    await refresh("&submitted=1");
    results.focus();
  });
  form.querySelector(".tabs").addEventListener("click", (event) => {
    const tab = event.target.closest("a");
    if (!tab) return;
    tab.search = `${currentQuery()}&to=${tab.dataset.layout}`;
  });
  results.querySelector("[data-loaded]")?.scrollIntoView();
  // On a slow line, a visitor can change the form before this script is there to notice.
  if ([...form.elements].some(differsFromPage)) refresh();
  results.addEventListener("toggle", ({ target }) => {
    if (target.open && target.dataset.detail && !("loaded" in target.dataset)) loadDetail(target, target.dataset.detail);
  }, true);
  results.addEventListener("click", async (event) => {
    if (results.hasAttribute("aria-busy") && event.target.closest("a")) event.preventDefault();
    const chip = event.target.closest(".chip");
    if (!chip || event.defaultPrevented) return;
    event.preventDefault();
    form.elements.choose.value = new URLSearchParams(chip.search).get("choose");
    await refresh();
    results.querySelector("[data-loaded] .detail")?.focus({ preventScroll: true });
  });
}

const quoteForm = document.getElementById("quote-form");
if (quoteForm) {
  const checkFile = () => {
    quoteForm.elements.quote.value = "";
    quoteForm.requestSubmit();
  };
  quoteForm.elements.file.addEventListener("change", checkFile);
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    quoteForm.elements.file.files = event.dataTransfer.files;
    checkFile();
  });
}
