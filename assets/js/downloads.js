// Hand files to the visitor, and documents to their printer.

export function download(name, blob) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), {href, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

export function printPage(html) {
  document.getElementById("printer")?.remove();
  const frame = Object.assign(document.createElement("iframe"), {id: "printer", title: "Print", srcdoc: html});
  frame.onload = () => frame.contentWindow.print();
  document.getElementById("backstage").append(frame);
}
