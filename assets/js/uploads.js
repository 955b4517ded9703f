// Send the file that a visitor picks, in pieces, since one long message would drop the connection.

import {send} from "./exchange.js";
import {notify} from "./notices.js";

const PIECE = 768 * 1024;

/** The events that bring `blob` to the action `act`, as a file called `name`. */
export async function piecesOf(blob, act, name) {
  const pieces = [];
  for (let start = 0; start === 0 || start < blob.size; start += PIECE) {
    const piece = await base64(blob.slice(start, start + PIECE));
    pieces.push({act, name, piece, first: start === 0, last: start + PIECE >= blob.size});
  }
  return pieces;
}

async function sendFile(input) {
  const [file] = input.files;
  const {upload: act, limit} = input.dataset;
  if (!file) return;
  if (file.size > limit) {
    const megabytes = (bytes) => Number((bytes / 2 ** 20).toFixed(1));
    const reason = `${file.name} is ${megabytes(file.size)} MB, over the limit of ${megabytes(limit)} MB.`;
    send({act: "refuse", with: [reason]});
  } else {
    (await piecesOf(file, act, file.name)).forEach(send);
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

// A phone's or tablet's picker greys out the kinds of file that it does not know, such as .gpkg and .toml.
document.addEventListener("click", ({target}) => {
  if (target.dataset.upload && matchMedia("(any-pointer: coarse)").matches) target.removeAttribute("accept");
});
