// Draws the page from the data that tiernet put into it.

const report = JSON.parse(document.getElementById("data").textContent);
if (report.rows) {
  showSweep(d3.select("main"), report);
} else {
  showRun(d3.select("main"), report.name, parseRun(report.run));
}
