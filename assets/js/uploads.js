// Send the file that a visitor picks, in pieces, since one long message would drop the connection.

import {send} from "./exchange.js";
import {notify} from "./notices.js";

const PIECE = 768 * 1024;

async function sendFile(input) {
  const [file] = input.files;
  const {upload: act, limit} = input.dataset;
  if (!file) return;
  if (file.size > limit) {
    const megabytes = (bytes) => Number((bytes / 2 ** 20).toFixed(1));
    const reason = `${file.name} is ${megabytes(file.size)} MB, over the limit of ${megabytes(limit)} MB.`;
    send({act: "refuse", with: [reason]});
  } else {
    const pieces = [];
    for (let start = 0; start === 0 || start < file.size; start += PIECE) {
      const piece = await base64(file.slice(start, start + PIECE));
      pieces.push({act, name: file.name, piece, first: start === 0, last: start + PIECE >= file.size});
    }
    pieces.forEach(send);
  }
  input.value = "";
}

function base64(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(",")[1] ?? "");
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}

document.addEventListener("change", ({target}) => {
  if (target.dataset.upload) sendFile(target).catch(() => notify("That file could not be read.", "error"));
});
