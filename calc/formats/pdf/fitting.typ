// Keeps every part inside the frame. Typst lets an unbreakable block run off the page, so a part is
// kept whole only once it is known to fit. The text area is 175 by 258 mm.

#let page-room = 245mm
#let height-of(body, width) = measure(body, width: width).height

// A block that stays on one page if it is no taller than `most`, and otherwise runs over several.
#let kept(body, most: page-room, above: auto, below: auto, ..style) = block(above: above, below: below, layout(room => {
  let whole = block(breakable: false, ..style, body)
  if height-of(whole, room.width) <= most { whole } else { block(..style, body) }
}))

// Scales down what can't break. Needs a context.
#let shrunk(body, width, height) = {
  let size = measure(body)
  if size.width <= width and size.height <= height { return body }
  let factor = calc.min(width / calc.max(size.width, 1pt), height / calc.max(size.height, 1pt))
  scale(factor * 100%, reflow: true, box(width: size.width, body))
}

// A formula as its upper and lower halves, cut across its first long matrix; none if it has none.
#let halves(body) = {
  if body.func() == math.mat and body.rows.len() > 3 {
    let middle = calc.quo(body.rows.len(), 2)
    return (body.rows.slice(0, middle), body.rows.slice(middle)).map(rows => math.mat(delim: body.at("delim", default: none), ..rows))
  }
  if body.func() == math.lr {
    let inner = halves(body.body)
    return if inner != none { inner.map(math.lr) }
  }
  let parts = body.at("children", default: ())
  for (index, part) in parts.enumerate() {
    let inner = halves(part)
    if inner != none { return ((..parts.slice(0, index), inner.first()).join(), (inner.last(), ..parts.slice(index + 1)).join()) }
  }
}
