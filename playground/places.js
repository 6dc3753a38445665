// Places in a workbook, as the API writes them: Data!B2, or 'My data'!B2:C9.

const PLACE = /^(?:'(?<quoted>.*)'|(?<plain>.*))!(?<left>[A-Z]+)(?<top>\d+)(?::(?<right>[A-Z]+)(?<bottom>\d+))?$/s;

const columnNumber = (letters) => [...letters].reduce((number, letter) => number * 26 + parseInt(letter, 36) - 9, 0);

export function columnName(number) {
  let name = "";
  for (let left = number; left > 0; left = Math.floor((left - 1) / 26)) name = String.fromCharCode(65 + (left - 1) % 26) + name;
  return name;
}

// Undefined for a place that is no cell or range.
export function rangeAt(place) {
  const parts = PLACE.exec(place)?.groups;
  if (!parts) return undefined;
  return {
    sheet: parts.quoted?.replaceAll("''", "'") ?? parts.plain,
    top: Number(parts.top),
    left: columnNumber(parts.left),
    bottom: Number(parts.bottom ?? parts.top),
    right: columnNumber(parts.right ?? parts.left),
  };
}

// Without its sheet, if that is the sheet of `near`.
export function placeNear(place, near) {
  const sheet = rangeAt(place)?.sheet;
  return sheet !== undefined && sheet === rangeAt(near)?.sheet ? place.slice(place.lastIndexOf("!") + 1) : place;
}

// In a text file, a place is as "7:31".
export const inWords = (place) => place.replace(/^(\d+):(\d+)$/, "line $1, column $2");
