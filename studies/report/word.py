"""The report as a Word file, in Word's own styles, so that it pastes into a submission."""

import io
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

import docx
from docx.document import Document as WordFile
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Emu, Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph

from nitinol.studies.report.document import Document
from nitinol.studies.report.word_equations import word_equation

Node = Mapping[str, Any]
_WIDTH, _INK = Mm(166), RGBColor(0x1C, 0x24, 0x30)
_SIZES = {"Footer": 8, "Normal": 9.5, "Title": 20, "Heading 1": 14, "Heading 2": 11, "Caption": 8.5}
_CELL, _HEAD = "Table Text", "Table Heading"
_UNBROKEN_ROWS = 12


def word_file(document: Document, created: datetime) -> bytes:
    tree = document.tree
    file = _blank(tree["title"], bool(tree["simulated"]), created)
    file.add_heading(tree["title"], 0)
    file.add_paragraph(tree["byline"])
    if tree["simulated"]:
        file.add_paragraph().add_run(tree["simulated"], "Strong")
    file.add_heading(f"Verdict: {tree['verdict']}", 1)
    file.add_paragraph(f"{tree['meaning']} {tree['criterion']}")
    _add(file, tree["summary"], document)
    for chapter in tree["chapters"]:
        heading = file.add_heading(f"{chapter['number']} {chapter['title']}", 1)
        heading.paragraph_format.page_break_before = chapter["number"] == 1
        _add(file, chapter["blocks"], document)
    content = io.BytesIO()
    file.save(content)
    return content.getvalue()


def _blank(title: str, simulated: bool, created: datetime) -> WordFile:
    file = docx.Document()
    about, page = file.core_properties, file.sections[0]
    about.title, about.author, about.comments = title[:255], "", ""
    about.created = about.modified = created
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(22)
    styles: Any = file.styles
    for name, size in _SIZES.items():
        styles[name].font.size, styles[name].font.color.rgb = Pt(size), _INK
    styles["Normal"].font.name, styles["Caption"].font.bold = "Arial", False
    styles["Normal"].paragraph_format.space_after = styles[
        "Caption"
    ].paragraph_format.space_before = Pt(6)
    styles["Normal"].paragraph_format.line_spacing = 1.05
    for name in (_CELL, _HEAD):
        cell = styles.add_style(name, styles["Normal"].type)
        cell.base_style, cell.font.size, cell.font.bold = styles["Normal"], Pt(7.5), name == _HEAD
        cell.paragraph_format.space_before = cell.paragraph_format.space_after = Pt(1.5)
        cell.paragraph_format.keep_with_next = name == _HEAD
    footer = page.footer.paragraphs[0]
    footer.add_run(f"{title} · {'Simulated data · ' if simulated else ''}Page ")
    _field(footer, "PAGE", "1")
    return file


def _add(file: WordFile, nodes: Iterable[Node], document: Document) -> None:
    after_table = False
    for node in nodes:
        match node["kind"]:
            case "heading":
                file.add_heading(node["text"], 2)
            case "paragraph":
                layout = file.add_paragraph(node["text"]).paragraph_format
                layout.space_before, layout.keep_with_next = Pt(9 * after_table), node.get("sticky")
            case "bullets":
                for line in node["lines"]:
                    file.add_paragraph(line, "List Bullet")
            case "table":
                _caption(file, "Table", node).paragraph_format.keep_with_next = True
                _table(file, node)
            case "figure":
                holder = file.add_paragraph()
                holder.paragraph_format.keep_with_next = True
                image = io.BytesIO(document.bitmaps[node["image"]])
                holder.add_run().add_picture(image, _WIDTH)._inline.docPr.set(
                    "descr", node["caption"]
                )
                _caption(file, "Figure", node)
            case _:
                _equation(file, node)
        after_table = node["kind"] == "table"


def _caption(file: WordFile, name: str, node: Node) -> Paragraph:
    """Its number is a field, which Word renumbers when the report joins another document."""
    caption = file.add_paragraph(style="Caption")
    caption.add_run(f"{name} ")
    _field(caption, f"SEQ {name} \\* ARABIC", str(node["number"]))
    caption.add_run(f". {node['caption']}")
    return caption


def _table(file: WordFile, node: Node) -> None:
    table = file.add_table(0, len(node["columns"]), "Table Grid")
    table.autofit = False
    margins = "".join(f'<w:{side} w:w="50" w:type="dxa"/>' for side in ("left", "right"))
    table._tbl.tblPr.insert_element_before(
        parse_xml(f"<w:tblCellMar {nsdecls('w')}>{margins}</w:tblCellMar>"), "w:tblLook"
    )
    for column, width in zip(table.columns, node["widths"], strict=True):
        column.width = Emu(round(_WIDTH * width / sum(node["widths"])))
    # By id, since a style's name is searched for anew in every cell.
    head, body = (file.styles[name].style_id for name in (_HEAD, _CELL))
    for index, texts in enumerate([node["columns"], *node["rows"]]):
        row = table.add_row()._tr
        for mark in ("cantSplit", *(["tblHeader"] if index == 0 else [])):
            row.get_or_add_trPr().append(parse_xml(f"<w:{mark} {nsdecls('w')}/>"))
        for cell, text in zip(row.tc_lst, texts, strict=True):
            paragraph = cell.p_lst[0]
            paragraph.style, paragraph.add_r().text = body if index else head, text
            if index < len(node["rows"]) <= _UNBROKEN_ROWS:
                paragraph.pPr.keepNext_val = True


def _equation(file: WordFile, node: Node) -> None:
    line = file.add_paragraph()
    stops = line.paragraph_format.tab_stops
    stops.add_tab_stop(Emu(_WIDTH // 2), WD_TAB_ALIGNMENT.CENTER)
    stops.add_tab_stop(_WIDTH, WD_TAB_ALIGNMENT.RIGHT)
    line.add_run("\t")
    line._p.append(parse_xml(word_equation(node["text"])))
    line.add_run("\t(")
    _field(line, "SEQ Equation \\* ARABIC", str(node["number"]))
    line.add_run(")")


def _field(paragraph: Paragraph, instruction: str, shown: str) -> None:
    run = f"<w:r><w:t>{shown}</w:t></w:r>"
    paragraph._p.append(
        parse_xml(f'<w:fldSimple {nsdecls("w")} w:instr="{instruction}">{run}</w:fldSimple>')
    )
