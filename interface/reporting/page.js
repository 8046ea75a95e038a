// Ties the page together: one schedule is on show, chosen from the list or on the front.

// Also when a scroll bar comes or goes, which changes the width without resizing the window.
function whenWidthChanges(redraw) {
  let width;
  new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width === width) return;
    width = contentRect.width;
    requestAnimationFrame(redraw);
  }).observe(document.body);
}

function start({ charts, front }) {
  document.querySelectorAll("table").forEach(makeSortable);
  whenWidthChanges(() => document.querySelectorAll(".flow table").forEach(fitTable));
  if (!charts.length) return;
  const gantt = new Gantt();
  const plot = front && new FrontPlot(front, choose);
  const list = byId("chart");

  function choose(position) {
    const totals = Object.entries(charts[position].totals);
    byId("totals").replaceChildren(...totals.map(([name, total]) => element("span", `${name} `, element("b", total))));
    list.selectedIndex = position;
    plot?.mark(position);
    gantt.show(charts[position]);
  }

  for (const chart of charts) list.append(element("option", chart.title));
  list.addEventListener("change", () => choose(list.selectedIndex));
  choose(0);
  whenWidthChanges(() => {
    plot?.draw();
    gantt.draw();
  });
}

start(JSON.parse(byId("data").textContent));
