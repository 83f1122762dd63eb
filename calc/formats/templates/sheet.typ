// The sheet of ГОСТ Р 21.101: the frame, title blocks of forms 5 and 6, and the title page.
// Sizes are in millimetres; a title block's run from its top left corner.

#let facts = json("note.json")
#let words = facts.words
#let given(key) = facts.title.at(key, default: "")
#let (thick, thin) = (0.5mm, 0.18mm)

// The largest type, up to `size`, in which the text fits the box.
#let fitted(text-of, width, height, size) = context {
  let set-in(size) = { set par(leading: 0.4em, justify: false); text(size: size, hyphenate: false, text-of) }
  let words = text-of.split(" ")
  let fits(size) = {
    let widest = calc.max(..words.map(word => measure(text(size: size, word)).width))
    widest <= width and measure(set-in(size), width: width).height <= height
  }
  let size = size
  while size > 2pt and not fits(size) { size *= 0.9 }
  set-in(size)
}

#let field(x, y, w, h, text-of, size: 8pt, side: center, rule: thin) = place(
  dx: x * 1mm, dy: y * 1mm,
  box(width: w * 1mm, height: h * 1mm, stroke: rule, inset: (x: 0.5mm), if text-of != "" {
    align(side + horizon, fitted(text-of, w * 1mm - 1mm, h * 1mm - 1.2mm, size))
  }),
)

#let revisions = {
  let captions = (words.change, words.areas, words.sheet, words.document, words.signed, words.date)
  for ((x, w), caption) in ((0, 10), (10, 10), (20, 10), (30, 10), (40, 15), (55, 10)).zip(captions) {
    field(x, 0, w, 5, "")
    field(x, 0, w, 10, "", rule: thick)
    field(x, 10, w, 5, caption, rule: thick)
  }
}

#let form-5(sheet, sheets) = {
  revisions
  for (row, role) in ("author", "checker", none, "inspector", "approver").enumerate() {
    let named = role != none and given(role) != ""
    let shown = role != none and (role != "approver" or named)
    field(0, 15 + 5 * row, 20, 5, if shown { words.at(role) } else { "" }, side: left)
    field(20, 15 + 5 * row, 20, 5, if named { given(role) } else { "" }, side: left)
    field(40, 15 + 5 * row, 15, 5, "")
    field(55, 15 + 5 * row, 10, 5, if named { facts.day } else { "" })
  }
  for (x, w) in ((0, 20), (20, 20), (40, 15), (55, 10)) { field(x, 15, w, 25, "", rule: thick) }
  field(65, 0, 120, 15, given("code"), size: 14pt, rule: thick)
  field(65, 15, 70, 25, facts.name, size: 11pt, rule: thick)
  let columns = ((135, 15, words.stage, given("stage")), (150, 15, words.sheet, sheet), (165, 20, words.sheets, sheets))
  for (x, w, caption, value) in columns {
    field(x, 15, w, 5, caption, rule: thick)
    field(x, 20, w, 5, value, size: 10pt, rule: thick)
  }
  field(135, 25, 50, 15, given("organisation"), size: 10pt, rule: thick)
}

#let form-6 = {
  revisions
  field(65, 0, 110, 15, given("code"), size: 14pt, rule: thick)
  field(175, 0, 10, 7, words.sheet, rule: thick)
}

#let margin-strip = place(dx: 8mm, dy: 292mm, rotate(-90deg, origin: top + left, {
  for (x, w, caption) in ((0, 25, words.inventory), (25, 35, words.signed_and_dated), (60, 25, words.replaces)) {
    field(x, 0, w, 5, caption, rule: thick)
    field(x, 5, w, 7, "", rule: thick)
  }
}))

#let frame = context place(top + left, {
  let sheet = here().page()
  place(dx: 20mm, dy: 5mm, rect(width: 185mm, height: 287mm, stroke: thick))
  margin-strip
  if sheet == 2 {
    place(dx: 20mm, dy: 252mm, form-5(str(sheet), str(counter(page).final().first())))
  } else if sheet > 2 {
    place(dx: 20mm, dy: 277mm, form-6)
    place(dx: 20mm, dy: 277mm, field(175, 7, 10, 8, str(sheet), size: 10pt, rule: thick))
  }
})

#let running-footer = context if here().page() > 1 {
  set text(size: 9pt)
  grid(columns: (1fr, auto), gutter: 5mm, if given("code") != "" { given("code") } else { facts.name }, str(here().page()))
}

#let title-page = {
  set align(center)
  let part(text-of, height, size) = block(height: height, fitted(text-of, 170mm, height, size))
  v(6mm)
  part(given("organisation"), 14mm, 14pt)
  part(if given("client") == "" { "" } else { words.client + ": " + given("client") }, 12mm, 12pt)
  v(1fr)
  part(given("object"), 26mm, 15pt)
  part(upper(words.kind_of_document), 10mm, 12pt)
  strong(part(facts.name, 30mm, 20pt))
  part(given("code"), 12mm, 15pt)
  v(1fr)
  grid(
    columns: (65mm, 45mm, 50mm), row-gutter: 7mm, column-gutter: 4mm, align: (left + bottom, center + bottom, left + bottom),
    ..facts.signers.map(((post, name)) => (
      fitted(post, 65mm, 10mm, 12pt),
      box(width: 100%, stroke: (bottom: 0.4pt), place(center, dy: 1mm, text(size: 7pt, words.signature))),
      fitted(name, 50mm, 10mm, 12pt),
    )).flatten(),
  )
  v(0.7fr)
  part((given("city") + " " + facts.year).trim(), 6mm, 12pt)
}
