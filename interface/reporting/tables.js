// Tables that sort by the column whose heading is clicked.

const collator = new Intl.Collator("en", { numeric: true });

function compareCells(a, b) {
  if ("number" in a.dataset && "number" in b.dataset) return a.dataset.number - b.dataset.number;
  return collator.compare(a.textContent, b.textContent);
}

// Empty cells go last in either direction.
function sortTable(table) {
  const heading = table.querySelector("th[aria-sort]");
  if (!heading) return;
  const direction = heading.getAttribute("aria-sort") === "ascending" ? 1 : -1;
  const cells = [...table.tBodies[0].rows].map((row) => row.cells[heading.cellIndex]);
  cells.sort((a, b) => !a.textContent - !b.textContent || direction * compareCells(a, b));
  for (const cell of cells) table.tBodies[0].append(cell.parentNode);
}

function makeSortable(table) {
  table.tHead.addEventListener("click", (event) => {
    const heading = event.target.closest("th");
    if (!heading) return;
    const again = heading.getAttribute("aria-sort") === "ascending";
    table.querySelector("th[aria-sort]")?.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", again ? "descending" : "ascending");
    sortTable(table);
  });
}

// A table that is wider than its place is set tighter, or else as cards, so that no column is hidden.
function fitTable(table) {
  for (const style of ["", "tight"]) {
    table.className = style;
    if (table.offsetWidth <= table.parentNode.clientWidth) return;
  }
  const headings = [...table.tHead.rows[0].cells].map((cell) => cell.textContent);
  for (const cell of table.querySelectorAll("td")) cell.dataset.heading = headings[cell.cellIndex];
  table.className = "cards";
}

function fillTable(table, rows) {
  table.tBodies[0].replaceChildren();
  for (const values of rows) {
    const row = table.tBodies[0].appendChild(element("tr"));
    values.forEach((value, column) => {
      const cell = row.appendChild(element("td", value));
      if (typeof value !== "number") return;
      cell.dataset.number = value;
      table.tHead.rows[0].cells[column].className = "number";
    });
  }
  sortTable(table);
}
