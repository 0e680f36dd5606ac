// Moves, bodies, forces and a path as rows. The text field behind each table holds them as JSON.
"use strict";

for (const editor of document.querySelectorAll(".editor")) {
  const rows = editor.querySelector(".rows");
  if (!rows) continue;
  const text = editor.querySelector("textarea");
  const body = rows.querySelector("tbody");
  rows.hidden = false;
  text.hidden = true;

  const store = () => {
    const filled = (row) => [...row.querySelectorAll("input")].filter((cell) => cell.value.trim());
    const entries = [...body.rows].map(filled).filter((cells) => cells.length);
    const tables = entries.map((cells) => Object.fromEntries(cells.map((cell) => [cell.dataset.key, cell.value.trim()])));
    text.value = tables.length ? JSON.stringify(tables) : "";
    text.dispatchEvent(new Event("input", { bubbles: true }));
  };
  rows.addEventListener("input", store);
  rows.addEventListener("click", ({ target }) => {
    if (target.matches("[data-add]")) {
      body.append(rows.querySelector("template").content.cloneNode(true));
      body.lastElementChild.querySelector("input").focus();
    } else if (target.matches("[data-remove]")) {
      target.closest("tr").remove();
      rows.querySelector("[data-add]").focus();
      store();
    }
  });
}
