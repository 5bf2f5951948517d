// Added to a copy of a report: presses every button, and leaves what it saw in the page as JSON.

{
  const saved = [];
  URL.createObjectURL = (blob) => saved.push(blob.parts);
  window.Blob = class { constructor(parts) { this.parts = parts.join(""); } };
  HTMLAnchorElement.prototype.click = () => {};

  for (const box of [...document.querySelectorAll("input")].slice(0, 1)) {
    box.click();
    box.click();
  }
  const figures = {};
  for (const figure of document.querySelectorAll("figure")) {
    for (const button of figure.querySelectorAll("button")) button.click();
    const [svg, csv] = saved.splice(0);
    figures[figure.querySelector("strong").textContent] = { svg, csv };
  }
  const seen = {
    errors: window.errors,
    figures,
    text: document.querySelector("main").textContent,
    images: document.querySelectorAll("img").length,
  };
  document.documentElement.textContent = `SEEN:${encodeURIComponent(JSON.stringify(seen))}:SEEN`;
}
