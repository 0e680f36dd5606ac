// The pages work without this script. It makes results follow the form, and rows open in place.
"use strict";

const PAUSE_MS = 200;
const { root, noAnswer } = document.body.dataset;
const form = document.getElementById("application");
const quoteForm = document.getElementById("quote-form");
const results = document.getElementById("results");
let timer, pending;

function currentQuery() {
  const isKey = ([name, value]) => typeof value === "string" && value.trim() && !/^(quote|price_)/.test(name);
  return new URLSearchParams([...new FormData(form ?? quoteForm)].filter(isKey)).toString();
}

// A visitor's price list stays in this tab, and goes along with each request.
function ownPrices() {
  return JSON.parse(sessionStorage.getItem("prices") ?? "null");
}

function addOwnPrices(target) {
  for (const [name, value] of Object.entries(ownPrices() ?? {})) {
    target.elements[name]?.remove();
    target.append(Object.assign(document.createElement("input"), { type: "hidden", name, value }));
  }
}

function goTo(name) {
  const field = document.getElementById(name === "price_file" ? "price-file" : name);
  field?.closest("details")?.setAttribute("open", "");
  (field?.hidden ? field.closest("details").querySelector(".rows input") : field)?.focus();
}

function differsFromPage(input) {
  if (input.options) return input.selectedIndex !== Math.max(0, [...input.options].findIndex((option) => option.defaultSelected));
  if (input.type === "checkbox") return input.checked !== input.defaultChecked;
  return "defaultValue" in input && input.value !== input.defaultValue;
}

async function fragment(address, signal) {
  const prices = ownPrices();
  const response = await fetch(address, prices ? { signal, method: "POST", body: new URLSearchParams(prices) } : { signal });
  const html = await response.text();
  if (response.ok) return html;
  const alert = new DOMParser().parseFromString(html, "text/html").querySelector("[role=alert]");
  if (!alert) throw new Error(response.statusText);
  return alert.outerHTML;
}

function showMistakes() {
  const messages = new Map([...results.querySelectorAll("[data-field]")].map((problem) => [problem.dataset.field, problem.dataset.message]));
  document.getElementById("price_file-error").textContent = messages.get("price_file") ?? "";
  for (const input of form.elements) {
    const place = document.getElementById(`${input.name}-error`);
    if (!place) continue;
    place.textContent = messages.get(input.name) ?? "";
    input.setAttribute("aria-invalid", messages.has(input.name));
    if (messages.has(input.name)) input.closest("details")?.setAttribute("open", "");
  }
}

// The bar that leads to the answer is for when the answer is out of sight.
const answerInSight = new IntersectionObserver((entries) => {
  const { boundingClientRect, isIntersecting } = entries.at(-1);
  results.querySelector(".answer-bar")?.toggleAttribute("hidden", isIntersecting || boundingClientRect.top < 0);
}, { rootMargin: "0px 0px -120px 0px" });

function watchAnswer() {
  answerInSight.disconnect();
  const answer = document.getElementById("answer");
  if (answer) answerInSight.observe(answer);
  return answer;
}

function bringIntoSight(element) {
  if (element?.getBoundingClientRect().top > innerHeight - 120) element.scrollIntoView();
}

async function refresh(extra = "") {
  clearTimeout(timer);
  pending?.abort();
  const request = (pending = new AbortController());
  const query = currentQuery();
  history.replaceState(null, "", `${root}/?${query}`);
  results.setAttribute("aria-busy", "true");
  try {
    const html = await fragment(`${root}/results?${query}${extra}`, request.signal);
    const focused = results.contains(document.activeElement) && document.activeElement.id;
    const wereOpen = [...results.querySelectorAll("[data-row][open]")].map((row) => row.dataset.row);
    results.innerHTML = html;
    for (const row of results.querySelectorAll("[data-row]")) row.open ||= wereOpen.includes(row.dataset.row);
    if (focused) document.getElementById(focused)?.focus();
    const sketch = document.getElementById("new-sketch");
    if (sketch) document.getElementById("sketch").replaceChildren(sketch.content);
    const chart = document.getElementById("new-chart");
    for (const place of chart ? document.querySelectorAll(".speed-chart") : []) place.replaceChildren(chart.content.cloneNode(true));
    showMistakes();
    watchAnswer();
    for (const place of results.querySelectorAll("[data-follows]")) follow(place, request.signal);
    document.getElementById("announcement").textContent = results.querySelector("[data-announce]")?.textContent ?? "";
  } catch {
    if (request.signal.aborted) return;
    // Old results must not stand beside new entries.
    results.replaceChildren(Object.assign(document.createElement("p"), { className: "card problem", role: "alert", textContent: noAnswer }));
  }
  results.removeAttribute("aria-busy");
}

async function follow(place, signal) {
  try {
    place.innerHTML = await fragment(place.dataset.follows, signal);
  } catch {
    if (!signal.aborted) place.textContent = noAnswer;
  }
}

async function loadDetail(row, address) {
  const place = row.querySelector(".detail");
  row.dataset.loaded = "";
  try {
    place.innerHTML = await fragment(address);
  } catch {
    delete row.dataset.loaded;
    place.textContent = noAnswer;
  }
}

if (form) {
  document.addEventListener("input", (event) => {
    if (event.target.form !== form || !event.target.name) return;
    const group = event.target.closest(".group");
    if (group) {
      const count = [...group.querySelectorAll("[name]")].filter((input) => input.value.trim()).length;
      group.querySelector(".count").textContent = count || "";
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
    results.focus({ preventScroll: true });
    bringIntoSight(results);
  });
  bringIntoSight(watchAnswer());
  results.querySelector("[data-loaded]")?.scrollIntoView();
  // On a slow line, a visitor can change the form before this script is there to notice.
  if (ownPrices() || [...form.elements].some(differsFromPage)) refresh();
  results.addEventListener("toggle", ({ target }) => {
    if (target.open && target.dataset.detail && !("loaded" in target.dataset)) loadDetail(target, target.dataset.detail);
  }, true);
  results.addEventListener("click", async (event) => {
    if (results.hasAttribute("aria-busy") && event.target.closest("a")) event.preventDefault();
    const link = event.target.closest("a");
    if (link?.dataset.goto) {
      event.preventDefault();
      goTo(link.dataset.goto);
    } else if (link && "download" in link.dataset && ownPrices() && !event.defaultPrevented) {
      event.preventDefault();
      const request = Object.assign(document.createElement("form"), { action: link.href, method: "post", hidden: true });
      document.body.append(request);
      addOwnPrices(request);
      request.submit();
    }
    const chip = event.target.closest(".chip");
    if (!chip || event.defaultPrevented) return;
    event.preventDefault();
    form.elements.choose.value = new URLSearchParams(chip.search).get("choose");
    await refresh();
    results.querySelector("[data-loaded] .detail")?.focus({ preventScroll: true });
  });
}

// Another layout, language or unit keeps what has been typed.
document.addEventListener("click", ({ target }) => {
  const link = target.closest("[data-layout], [data-switch]");
  if (!link || !(form ?? quoteForm)) return;
  const query = new URLSearchParams(currentQuery());
  const { layout, page, value } = link.dataset;
  if (layout === undefined) query.set(link.dataset.switch, value);
  else Object.entries({ to: layout, page }).forEach(([name, parameter]) => query.set(name, parameter));
  link.search = query;
});

const priceBox = document.getElementById("own-prices");
if (priceBox) {
  const [chosen, mistake] = priceBox.querySelectorAll("p");
  const show = () => {
    chosen.hidden = !ownPrices();
    chosen.querySelector("b").textContent = ownPrices()?.price_name ?? "";
    for (const option of document.querySelectorAll("[data-needs-prices]")) option.disabled = !ownPrices();
  };
  const keep = (file) => {
    const reader = new FileReader();
    reader.addEventListener("load", () => {
      try {
        sessionStorage.setItem("prices", JSON.stringify({ price_name: file.name, price_base64: reader.result.split(",")[1] }));
      } catch {
        mistake.textContent = priceBox.dataset.tooLarge;
        return;
      }
      show();
      if (form) refresh();
    });
    reader.readAsDataURL(file);
  };
  priceBox.hidden = false;
  show();
  priceBox.querySelector("input").addEventListener("change", ({ target }) => target.files[0] && keep(target.files[0]));
  chosen.querySelector("button").addEventListener("click", () => {
    sessionStorage.removeItem("prices");
    priceBox.querySelector("input").value = "";
    if (form?.elements.rank.selectedOptions[0].matches("[data-needs-prices]")) form.elements.rank.value = "";
    show();
    if (form) refresh();
  });
  document.addEventListener("dragover", (event) => event.preventDefault());
  // On the quote page, only the box takes a price list.
  (form ? document : priceBox).addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    event.stopPropagation();
    keep(event.dataTransfer.files[0]);
  });
}

if (quoteForm) {
  bringIntoSight(document.querySelector("#findings .heading"));
  quoteForm.addEventListener("submit", () => addOwnPrices(quoteForm));
  const checkFile = () => {
    quoteForm.elements.quote.value = "";
    quoteForm.requestSubmit();
  };
  quoteForm.elements.file.addEventListener("change", checkFile);
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    quoteForm.elements.file.files = event.dataTransfer.files;
    checkFile();
  });
}
