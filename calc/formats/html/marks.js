// The checker's marks as data: what they mean, and their file. A mark keeps the digest of the line
// that it was made on, and vouches for no other.
const data = JSON.parse(document.getElementById("review-data").textContent);
const lines = new Map(data.lines.map((line) => [line.key, line]));
const marks = new Map(); // by a line's key; those of lines that are gone stay, with their remarks
const FORMAT = "calcnote-marks";
const LARGEST_FILE = 20e6;
const STORAGE_KEY = `${FORMAT} ${location.pathname} ${data.file}`;
const TEXT_FIELDS = ["key", "digest", "remark", "place", "text"];

const say = (key, facts = {}) => data.words[key].replace(/\{(\w+)\}/g, (_, name) => facts[name]);
const isGone = (mark) => !lines.has(mark.key);
const isCurrent = (mark) => lines.get(mark.key)?.digest === mark.digest;
const isChanged = (mark) => !isGone(mark) && !isCurrent(mark);
const isTicked = (mark) => Boolean(mark?.checked) && isCurrent(mark);
const isReviewed = (line) => marks.has(line.key) && isCurrent(marks.get(line.key));

// Marks the line as it is now. A tick made on an older revision does not come along.
function setMark(line, change) {
  const old = marks.get(line.key);
  const { key, digest, place, text } = line;
  const mark = { key, digest, checked: isTicked(old), remark: old?.remark ?? "", place, text, ...change };
  if (mark.checked || mark.remark.trim()) marks.set(key, mark);
  else marks.delete(key);
}

function marksFile() {
  return JSON.stringify({ format: FORMAT, version: 1, note: data.note, marks: [...marks.values()] }, null, 1);
}

// Returns a file's note and marks, with only the fields that we know; null if it is anything else.
function parsedMarks(text) {
  const isMark = (mark) => typeof mark.checked === "boolean" && TEXT_FIELDS.every((name) => typeof mark[name] === "string");
  try {
    const file = JSON.parse(text);
    if (file.format !== FORMAT || file.version !== 1 || typeof file.note !== "string" || !file.marks.every(isMark)) return null;
    const own = ({ key, digest, checked, remark, place, text }) => ({ key, digest, checked, remark, place, text });
    return { note: file.note, marks: file.marks.map(own).filter((mark) => mark.checked || mark.remark.trim()) };
  } catch {
    return null;
  }
}

// Adds marks to those on the page. No remark is lost, and of two marks the current one stands.
function mergeMarks(loaded) {
  for (const mark of loaded) {
    const own = marks.get(mark.key) ?? mark;
    const [kept, other] = isCurrent(own) ? [own, mark] : [mark, own];
    const [longer, shorter] = [own.remark, mark.remark].sort((a, b) => b.length - a.length);
    const remark = longer.includes(shorter) ? longer : `${own.remark}\n${mark.remark}`;
    marks.set(mark.key, { ...kept, remark, checked: kept.checked || (other.checked && other.digest === kept.digest) });
  }
}

// Keeps the marks in the browser, and returns whether it could.
function storeMarks() {
  try {
    if (marks.size) localStorage.setItem(STORAGE_KEY, marksFile());
    else localStorage.removeItem(STORAGE_KEY);
    return true;
  } catch {
    return false;
  }
}

function restoreMarks() {
  try {
    const stored = parsedMarks(localStorage.getItem(STORAGE_KEY))?.marks ?? [];
    marks.clear();
    mergeMarks(stored);
  } catch {
    // A browser may deny a local file its storage; the first mark will say so.
  }
}

// The remarks in the note's order, with this revision's formula numbers.
function remarksList() {
  const inOrder = [...data.lines.map((line) => marks.get(line.key)), ...[...marks.values()].filter(isGone)];
  const items = inOrder.filter((mark) => mark?.remark.trim()).map((mark, index) => {
    const state = isCurrent(mark) ? "" : ` (${say(isGone(mark) ? "is_gone" : "was_changed")})`;
    const remark = mark.remark.trim().replace(/\s*\n\s*/g, "\n   ");
    return `${index + 1}. ${(lines.get(mark.key) ?? mark).place}${state}: ${remark}`;
  });
  return [say("list_title", { note: data.note }), "", ...(items.length ? items : [say("no_remarks")]), ""].join("\n");
}
