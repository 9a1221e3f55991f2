"""XML by local names in lower case, so that a missing, prefixed or unusual namespace makes no difference."""

import re
from collections import Counter
from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl, Locator

from defusedxml import DefusedXmlException, sax

from vaarweg.interfaces.routes.route import RouteSource, sounds_like_limit

MAX_DEPTH = 50
MAX_TAGS = 1_500_000

_WAYPOINT_TAGS = ("waypoint", "rtept", "wpt")  # counted on the way, so that too many are refused early
_WRAPPERS = ("extensions", "extension", "extendeddata", "schemadata")
_DECLARATION = re.compile(r"\A(\s*)<\?xml\s[^>]*\?>")


@dataclass(slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)
    is_read: bool = False  # whether a reader has asked for it

    @property
    def place(self) -> str:
        return f"line {self.line}"

    def get(self, attribute: str) -> str | None:
        return self.attributes.get(attribute.lower()) or None

    def all(self, *path: str) -> list["Element"]:
        found = [self]
        for tag in map(str.lower, path):
            found = [child for parent in found for child in parent.children if child.tag == tag]
            for each in found:
                each.is_read = True
        return found

    def below(self, *tags: str) -> Iterator["Element"]:
        """The outermost elements with these tags, at any depth."""
        for child in self.children:
            for found in [child] if child.tag in tags else child.below(*tags):
                child.is_read = True
                yield found

    def unread(self, apart: Container[str] = ()) -> Iterator["Element"]:
        """The outermost elements that nobody asked for. An extension is named by what it holds."""
        for child in self.children:
            if child.tag in apart:
                continue
            if child.is_read or (child.children and child.tag.endswith(_WRAPPERS)):
                yield from child.unread(apart)
            else:
                yield child

    def inherited(self, *path: str) -> dict[str, str]:
        """The attributes with a value of whatever lies at the path."""
        return {key: value for each in self.all(*path) for key, value in each.attributes.items() if value}

    def text(self, *path: str) -> str | None:
        return next(("".join(each.pieces).strip() or None for each in self.all(*path)), None)


def skip_unread(
    parent: Element, source: RouteSource, apart: Container[str] = (), is_plan: bool = True
) -> None:
    """A speed in a plan may be a limit. One in a recording is not."""
    for each in parent.unread(apart):
        name = each.get("name") if each.tag in ("data", "simpledata", "extension") else None
        what = f"element {each.tag} {name or ''}"
        source.skip(what, may_matter=is_plan and sounds_like_limit(what))


def parse_xml(text: str, source: RouteSource) -> Element:
    if text.count("<") > MAX_TAGS:
        raise source.error(f"has more than the limit of {MAX_TAGS} XML tags. Export the route alone.")
    builder = _Builder(source)
    try:
        # The text is decoded already, and its declaration may name another encoding.
        sax.parseString(_DECLARATION.sub(r"\1", text).encode(), builder)
    except DefusedXmlException:
        raise source.error("declares XML entities, which are refused. Remove its <!DOCTYPE>.") from None
    except SAXParseException as error:
        place = f"line {error.getLineNumber()}"
        raise source.error(f"{place}: is not valid XML: {error.getMessage()}. Export it again.") from None
    return builder.open[0].children[0]


class _Builder(ContentHandler):
    def __init__(self, source: RouteSource) -> None:
        super().__init__()
        self._source = source
        self._position = Locator()
        self._counts: Counter[str] = Counter()
        self.open = [Element("", {}, 0)]

    def setDocumentLocator(self, locator: Locator) -> None:  # noqa: N802
        self._position = locator

    def startElement(self, name: str, attrs: AttributesImpl) -> None:  # noqa: N802
        if len(self.open) > MAX_DEPTH:
            raise self._source.error(f"is nested more deeply than the limit of {MAX_DEPTH} elements.")
        attributes = {_local(key): text.strip() for key, text in attrs.items() if not key.startswith("xmlns")}
        element = Element(_local(name), attributes, self._position.getLineNumber() or 0)
        if element.tag in _WAYPOINT_TAGS:
            self._counts[element.tag] += 1
            self._source.limit(self._counts[element.tag])
        self.open[-1].children.append(element)
        self.open.append(element)

    def endElement(self, name: str) -> None:  # noqa: N802
        self.open.pop()

    def characters(self, content: str) -> None:
        if not self.open[-1].children:
            self.open[-1].pieces.append(content)


def _local(name: str) -> str:
    return name.rpartition(":")[2].lower()
