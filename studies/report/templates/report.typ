#let report = json("content.json")
#let ink = rgb("#1c2430")
#let muted = rgb("#4c5561")
#let tones = ("met": rgb("#2e7d4f"), "not met": rgb("#a8323e"), "inconclusive": rgb("#c8801a"))

#set document(title: report.title)
#set text(font: ("DejaVu Sans", "Noto Sans CJK JP"), size: 8.8pt, fill: ink, lang: "en", ligatures: false)
#set par(leading: 0.62em, spacing: 1em)
#set page(paper: "a4", margin: (x: 22mm, top: 20mm, bottom: 22mm), footer: context {
  set text(size: 7.5pt, fill: muted)
  grid(
    columns: (1fr, auto),
    column-gutter: 1em,
    block(height: 2.4em, clip: true, inset: (top: 0.3em), report.title),
    block(inset: (top: 0.3em))[
      #if report.simulated != "" [Simulated data ·]
      Page #counter(page).display("1 of 1", both: true)
    ],
  )
})
#show regex("-?\\d[\\d.,e-]* %"): box
#set heading(numbering: "1")
#show heading.where(level: 1): set text(size: 12pt)
#show heading.where(level: 1): set block(above: 1.7em, below: 0.8em)
#show heading.where(level: 2): set text(size: 9.6pt)
#show heading.where(level: 2): set block(above: 1.4em, below: 0.7em)

// A word too wide for its cell may break anywhere, so that it never runs into the next one.
#let fitted(cell) = if cell.split().all(word => word.len() < 14) { cell } else {
  layout(size => {
    let fits(word) = word.split("-").all(part => measure(part + "-").width <= size.width)
    cell.split(" ").map(word => if fits(word) { word } else { word.clusters().map(box).join() }).join(" ")
  })
}

#let caption(name, node) = text(size: 7.8pt, fill: muted)[#if node.number != none [*#name #node.number.*] #node.caption]

// The caption stands outside the table's block, so that a heading can stick to it.
#let set-table(node) = block(sticky: true, above: 1.4em, below: 0.5em, caption("Table", node)) + block(breakable: node.rows.len() > 12, above: 0.5em, below: 1.4em, {
  set text(size: 7.4pt)
  set par(leading: 0.5em)
  set table.cell(breakable: false)
  table(
    columns: node.widths.map(width => width * 1fr),
    inset: (x: 3pt, y: 3.2pt),
    align: (_, y) => if y == 0 { bottom } else { top },
    stroke: (_, y) => (bottom: if y == 0 { 0.8pt + ink } else { 0.3pt + luma(205) }),
    table.header(..node.columns.map(title => strong(fitted(title)))),
    ..node.rows.flatten().map(fitted),
  )
})

#let set-blocks(nodes) = for node in nodes {
  if node.kind == "heading" {
    heading(level: 2, numbering: none, outlined: false, node.text)
  } else if node.kind == "paragraph" {
    block(sticky: node.at("sticky", default: false), par(node.text))
  } else if node.kind == "bullets" {
    list(spacing: 0.8em, ..node.lines.map(line => [#line]))
  } else if node.kind == "table" {
    set-table(node)
  } else if node.kind == "figure" {
    block(breakable: false, above: 1.2em, below: 1.4em, {
      block(below: 0.4em, image(node.image, width: 100%, alt: node.caption))
      caption("Figure", node)
    })
  } else {
    grid(
      columns: (1fr, auto),
      align: (center + horizon, horizon),
      image(node.image, alt: node.text), [(#node.number)],
    )
  }
}

#let page-one = {
  let tone = tones.at(report.verdict, default: muted)
  block(below: 0.9em, text(size: 1.8em, weight: "bold", report.title))
  par(text(fill: muted, report.byline))
  if report.simulated != "" {
    block(width: 100%, inset: 6pt, stroke: (thickness: 0.6pt, dash: "dashed"), strong(report.simulated))
  }
  block(width: 100%, inset: 10pt, fill: tone.lighten(92%), stroke: (left: 4pt + tone))[
    #text(size: 1.55em, weight: "bold")[Verdict: #report.verdict]

    #report.meaning \
    #report.criterion
  ]
  set-blocks(report.summary)
}

// Page one stands alone, so its text shrinks a little before it may run over.
#layout(size => {
  let sized(points) = text(size: points, page-one)
  let fits(points) = measure(sized(points), width: size.width).height <= size.height
  let words = sized((8.8pt, 8.2pt).find(fits) + if not fits(8.2pt) { 7.6pt })
  let illustrated = words + if report.picture != none { set-blocks((report.picture,)) }
  if measure(illustrated, width: size.width).height <= size.height { illustrated } else { words }
})
#pagebreak()
#outline(title: "Contents", depth: 1)

#for chapter in report.chapters {
  heading(level: 1, chapter.title)
  set-blocks(chapter.blocks)
}
