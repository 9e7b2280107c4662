"""Reusing a page of a source PDF, so that its scan keeps every byte."""

import pikepdf
from pikepdf import Name, Object, Pdf

_INVISIBLE = 3
_SHOWS_TEXT = frozenset(["Tj", "TJ", "'", '"'])
_DEEPEST_FORM = 16


def copy_page(target: Pdf, page: pikepdf.Page) -> bool:
    """Append a page less its old text layer, or return False if it has visible text.

    Visible text can be neither removed nor kept: it would be extracted along with our words.
    """
    page.remove_unreferenced_resources()  # or a shared list would bring along every other scan
    target.pages.append(page)
    copy = target.pages[-1]
    contents = _without_text(copy, copy.resources, invisible=False, depth=0)
    if contents is None:
        del target.pages[-1]
        return False
    copy.Contents = target.make_stream(contents)
    return True


def _without_text(
    holder: pikepdf.Page | Object, resources: Object, *, invisible: bool, depth: int
) -> bytes | None:
    """The contents of a page or form less their invisible text, or None if other text is there."""
    if depth > _DEEPEST_FORM:
        return None
    kept, saved = [], []
    for instruction in pikepdf.parse_content_stream(holder):
        operator = str(instruction.operator)
        if operator in _SHOWS_TEXT:
            if not invisible:
                return None
            continue
        if operator == "q":
            saved.append(invisible)
        elif operator == "Q" and saved:
            invisible = saved.pop()
        elif operator == "Tr":
            invisible = list(instruction.operands) == [_INVISIBLE]
        elif operator == "Do" and (form := _form(resources, instruction.operands[0])) is not None:
            own = form.get(Name.Resources, resources)
            contents = _without_text(form, own, invisible=invisible, depth=depth + 1)
            if contents is None:
                return None
            form.write(contents)
        kept.append(instruction)
    return pikepdf.unparse_content_stream(kept)


def _form(resources: Object, name: Object) -> Object | None:
    drawn = resources.get(Name.XObject, pikepdf.Dictionary()).get(str(name))
    return drawn if drawn is not None and drawn.get(Name.Subtype) == Name.Form else None
