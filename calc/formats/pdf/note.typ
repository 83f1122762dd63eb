// How each part of a note is set. The Typst writer calls these functions and nothing else.

#import "fitting.typ": halves, height-of, kept, page-room, shrunk
#import "sheet.typ": facts, given, sheets

#let body-font = "Libertinus Serif"
#let quiet = luma(70)
#let fills = (used: luma(234), fail: rgb("f6d9d6"), open: rgb("fbefcf"), warning: rgb("fbefcf"), invalid: luma(222))
#let inks = (pass: rgb("2e7d32"), fail: rgb("b3261e"), open: rgb("9a6700"), warning: rgb("9a6700"), note: luma(120))
#let indent = 8mm

#let anchor(name) = [#metadata(none)#label(name)]
#let unmarked(footnote) = place({ show super: none; footnote })
#let go(name, body) = if name == "" { body } else { link(label(name), body) }
#let words(body) = math.class("normal", box(text(font: body-font, top-edge: "bounds", bottom-edge: "bounds", body)))
#let quantity(name, number, unit) = math.class("normal", box(go(name, text(top-edge: "bounds", bottom-edge: "bounds", {
  text(font: "New Computer Modern", number)
  if unit != "" { if unit != "°" { h(0.17em) }; text(font: body-font, unit) }
}))))
#let aside(body) = text(fill: quiet, body)
#let prose(body) = par(first-line-indent: (amount: 12.5mm, all: true), body)
#let plain(body) = block(par(justify: false, body))
#let lead(body) = block(sticky: true, above: 0.85em, below: 0.65em, par(justify: false, body))
#let rubric(body) = lead(strong(body))
#let indented(body) = pad(left: indent, body)
#let small-print(body) = block(text(size: 9.5pt, body))
#let fingerprint(body) = block(above: 1.2em, text(size: 9pt, fill: quiet, par(justify: false, body)))

#let chapter(level, number, role, title, anchors) = {
  if role in ("appendix", "closing") { place.flush() }
  if role == "appendix" { pagebreak(weak: true) }
  block(sticky: true, above: 1.35em, below: 0.85em, {
    place(anchors)
    heading(level: level, if number == "" { title } else [#number #title])
  })
}

// Lines are broken beforehand by estimated widths. One that may still be too large is measured: a
// matrix taller than a page is parted between its rows, and anything else is scaled rather than cut.
#let row(equation) = box({ set text(top-edge: "bounds", bottom-edge: "bounds"); $display(#equation.body)$ })
#let large-row(equation, most: 220mm) = context {
  let parts = if measure(row(equation)).height > most { halves(equation.body) }
  if parts == none { shrunk(row(equation), 152mm, 220mm) } else {
    stack(spacing: 0.55em, ..parts.map(part => large-row(math.equation(part), most: 60mm)))
  }
}
#let large-inline(equation) = context box(shrunk(row(equation), 152mm, 220mm))

#let formula(anchors, number, beside, surely-short, lines) = {
  let rows(equations) = stack(spacing: 0.55em, ..equations)
  let case(label) = text(size: 0.85em, fill: quiet, par(justify: false, label))
  let tag = if number != "" [(#number)]
  // The number stands by the last line in symbols.
  let tagged = calc.max(0, (lines.position(line => line.at(0) != none), lines.len() - 1).find(index => index != none) - 1)
  let cells = ()
  for (index, (label, equations)) in lines.enumerate() {
    let own-tag = if index == tagged { tag }
    if label != none and beside {
      cells += (case(label), rows(equations), own-tag)
    } else {
      let body = if label == none { rows(equations) } else { stack(spacing: 0.5em, case(label), rows(equations)) }
      cells += (grid.cell(colspan: 2, body), own-tag)
    }
  }
  let long = lines.map(line => line.at(1).len()).sum(default: 0) > 10
  let holder = if long or surely-short { block.with(breakable: long) } else { kept }
  holder(above: 0.65em, below: 0.8em, inset: (left: indent), {
    anchors
    // A grid lays its cells out twice, which costs a long note a quarter of its memory.
    if lines.len() == 1 and lines.at(0).at(0) == none and not long {
      block(width: 100%, spacing: 0pt, { rows(lines.at(0).at(1)); place(right + horizon, tag) })
    } else {
      grid(columns: (auto, 1fr, auto), column-gutter: 3mm, row-gutter: 0.7em, align: (left + horizon, left + horizon, right + horizon), ..cells)
    }
  })
}

#let verdict-box(status, body) = kept(
  width: 100%, above: 0.9em, below: 0.9em, inset: (left: 3mm, y: if status == "fail" { 2mm } else { 0.8mm }, right: 1mm),
  fill: if status == "fail" { fills.fail.lighten(40%) },
  stroke: if status == "fail" { 1.5pt + inks.fail } else { (left: 2pt + inks.at(status)) },
  { set par(justify: false); body },
)

#let gauge(ratio) = box(width: 13mm, height: 0.7em, stroke: 0.3pt, align(left, box(width: ratio * 100%, height: 100%, fill: luma(110))))

// A row that may be taller than a page comes as an array of these, to be measured. It can break only
// if all its cells can.
#let tall-cell(width, body, ..options) = (width: width, body: body, options: options)

// The caption and the head are repeated on every page, unless they would leave a row too little room.
#let data-table(key, anchors, caption, long-caption, continued, widths, sides, size, head-rows, rows, head, body) = {
  set text(size: size)
  // Ragged text is hyphenated only where that saves much.
  set par(justify: false, leading: 0.5em, linebreaks: "optimized")
  set text(costs: (hyphenation: 20000%))
  set table.cell(breakable: false)
  let inset = (x: 1.6mm * (size / 10pt), y: 1.2mm)
  let parts = counter("table " + str(key))
  let titled(words) = text(size: 11pt, weight: "regular", words)
  // Measuring lays a table out twice, so one that is surely short is spared it.
  let has-tall(cells) = cells.any(row => type(row) == array)
  let holder = if rows > 8 { block } else if has-tall(head + body) or long-caption { kept } else { block.with(breakable: false) }
  let head-may-be-tall = has-tall(head) or head-rows > 2
  holder(above: 1.1em, below: 1.1em, context {
    let measured(row) = if type(row) != array { row } else {
      let is-tall = row.any(cell => height-of(cell.body, cell.width - 2 * inset.x) > 175mm)
      row.map(cell => table.cell(breakable: is-tall, ..cell.options, cell.body))
    }
    let (head, body) = (head, body).map(cells => cells.map(measured).flatten())
    // A row across the table heads the rows below it, so it never ends a page.
    let is-banner(cell) = widths.len() > 1 and type(cell) == content and cell.at("colspan", default: 1) == widths.len()
    let body = body.map(cell => if is-banner(cell) { table.header(level: 2, cell) } else { cell })
    let caption-apart = long-caption and height-of(titled(caption), 175mm) > 25mm
    let head-repeats = not head-may-be-tall or height-of(strong(table(columns: widths, inset: inset, ..head)), 175mm) <= 50mm
    let title = if caption == none { () } else {
      (table.cell(colspan: widths.len(), stroke: none, align: left, inset: (x: 0pt, top: 0pt, bottom: 2mm), titled({
        parts.step()
        context if parts.get().first() > 1 { continued } else if not caption-apart { caption }
      })),)
    }
    let top = title.len() + head-rows
    let (repeated, once) = if head-repeats { (title + head, ()) } else { (title, head) }
    show table.cell: it => if it.y < top and it.y >= title.len() { set text(weight: "bold"); it } else { it }
    block(sticky: true, spacing: 0pt, anchors)
    if caption-apart { block(spacing: 0pt, titled(caption)) }
    table(
      columns: widths, stroke: 0.4pt, inset: inset,
      align: (x, y) => horizon + if y < top { center } else { sides.at(x) },
      ..if repeated.len() > 0 { (table.header(..repeated),) }, ..once, ..body,
    )
  })
}

#let picture(file, width, most, description) = box(layout(room => {
  let natural = measure(image(file, width: width))
  let factor = calc.min(1, room.width / natural.width, most / natural.height)
  image(file, width: natural.width * factor, alt: description)
}))

// A tall figure floats, so that the text fills the page on which it doesn't fit. On the page of
// its own heading it goes to the foot; the side doesn't change which page it lands on.
#let float-side(mark) = {
  let (landed, headings) = (query(mark), query(selector(heading).before(here())))
  let is-with-heading = landed != () and headings != () and landed.first().location().page() == headings.last().location().page()
  if is-with-heading { bottom } else { auto }
}
// One that `follows` another figure floats too, so that it can't overtake it.
#let drawing(key, body, caption, may-float, follows) = context {
  let mark = "float " + str(key)
  let whole = {
    set align(center)
    set par(justify: false)
    body
    block(above: 0.6em, caption)
  }
  let height = if may-float { height-of(whole, 175mm) } else { 0mm }
  if may-float and (follows or 60mm < height) and height < 170mm {
    place(if follows { bottom } else { float-side(label(mark)) }, float: true, clearance: 1.1em, block(width: 100%, { place(anchor(mark)); whole }))
  } else {
    kept(width: 100%, above: 0.9em, below: 1.1em, whole)
  }
}

#let note(body) = {
  set document(title: facts.name, author: given("author"))
  set text(font: body-font, size: 11pt, lang: facts.language, hyphenate: true, number-type: "lining")
  set par(justify: true, leading: 0.6em, spacing: 0.75em)
  set list(marker: [—], indent: 5mm)
  set enum(indent: 5mm)
  show heading: set par(justify: false)
  show heading: set text(hyphenate: false)
  show heading.where(level: 1): set text(size: 14pt)
  show heading.where(level: 2): set text(size: 12pt)
  sheets(body)
}
