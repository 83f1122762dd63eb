// Draws the frame that formats/frame.py describes, the header, the footer and the title page.

#let facts = json("note.json")
#let words = facts.words
#let given(key) = facts.title.at(key, default: "")
#let first-sheet = if facts.cover { 2 } else { 1 }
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

#let field(it, sheet: 0) = {
  let text-of = if it.counter == "" { it.text } else if it.counter == "sheet" { str(sheet) } else { str(counter(page).final().first()) }
  let (width, height) = (it.width * 1mm, it.height * 1mm)
  place(dx: it.x * 1mm, dy: it.y * 1mm, box(
    width: width, height: height, stroke: if it.thick { thick } else { thin }, inset: (x: 0.5mm),
    if text-of != "" {
      align((left: left, center: center).at(it.side) + horizon, fitted(text-of, width - 1mm, height - 1.2mm, it.size * 1pt))
    },
  ))
}

#let at-corner(part, body) = place(dx: part.x * 1mm, dy: part.y * 1mm, body)
#let drawn(fields, ..sheet) = fields.map(it => field(it, ..sheet)).join()

#let frame = context place(top + left, {
  let (sheet, (border, strip, form_5, form_6)) = (here().page(), facts.frame)
  at-corner(border, rect(width: border.width * 1mm, height: border.height * 1mm, stroke: thick))
  at-corner(strip, rotate(-90deg, origin: top + left, drawn(strip.fields)))
  if sheet == first-sheet {
    at-corner(form_5, drawn(form_5.fields, sheet: sheet))
  } else if sheet > first-sheet {
    // What is the same on every sheet stands apart, so that Typst lays it out once.
    at-corner(form_6, drawn(form_6.fields.filter(it => it.counter == "")))
    at-corner(form_6, drawn(form_6.fields.filter(it => it.counter != ""), sheet: sheet))
  }
})

#let running-header = context if here().page() >= first-sheet {
  let widths = facts.header_widths.map(width => width * 1mm)
  grid(columns: widths, stroke: thin, inset: 1.2mm, ..facts.header.zip(widths).map((((caption, text-of), width)) => stack(
    spacing: 1mm, text(size: 7pt, caption), block(height: 5.5mm, align(horizon, fitted(text-of, width - 2.4mm, 5.5mm, 10pt))),
  )))
}

#let running-footer = context if here().page() >= first-sheet {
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

#let opening = block(width: 100%, below: 1.2em, {
  set align(center)
  set par(justify: false)
  set text(hyphenate: false)
  par(text(size: 16pt, strong(facts.name)))
  facts.opening.map(par).join()
})

// Sets the body on its sheets, after the title page and the contents or else under its name.
#let sheets(body) = {
  let (has-frame, has-header) = (facts.frame != none, facts.header != ())
  let margin = if has-header { (left: 22mm, right: 13mm, top: 26mm, bottom: 18mm) } else { (left: 25mm, right: 10mm, top: 13mm, bottom: 26mm) }
  set page(
    paper: "a4", margin: margin, header-ascent: 5mm, background: if has-frame { frame },
    header: if has-header { running-header }, footer: if not has-frame { running-footer },
  )
  show outline.entry: it => { show footnote: none; it }
  if facts.cover { page(margin: margin + (bottom: 12mm), title-page) }
  // Form 5 is taller than form 6.
  if has-frame { place(bottom, scope: "parent", float: true, clearance: 0pt, block(height: 25mm)) }
  if facts.cover {
    heading(outlined: false, bookmarked: true, words.contents)
    outline(title: none, depth: 2, indent: 5mm)
    pagebreak()
  } else { opening }
  context {
    let listed = query(heading).filter(it => it.outlined and it.level <= 2)
    [#metadata((listed.map(it => it.location().page()), counter(page).final().first()))<page-numbers>]
  }
  body
}
