"""The encodings of the arrays in a VTU file."""

import base64
import lzma
import re
import zlib
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.fields.meshes.vtk_extra import from_lz4


def width_of(array: Element) -> int:
    # Firedrake leaves the attribute empty.
    return int(array.get("NumberOfComponents") or 1)


def component_names(array: Element) -> tuple[str, ...]:
    names = tuple(array.get(f"ComponentName{index}", "") for index in range(width_of(array)))
    return names if any(names) else ()


class Decoder:
    """The values of a file's arrays, whether text, base64 or appended, and compressed or not."""

    def __init__(self, root: Element, tail: bytes) -> None:
        self.order = ">" if root.get("byte_order") == "BigEndian" else "<"
        self.header = self._dtype(root.get("header_type", "UInt32"))
        self.compressor = root.get("compressor")
        start = re.match(rb"([^>]*)>\s*_", tail)
        self.is_raw = start is not None and b"raw" in start[1]
        end = tail.rfind(b"</AppendedData>")
        self.appended = memoryview(tail)[start.end() : max(end, 0)] if start else memoryview(b"")
        offsets = sorted({int(e.attrib["offset"]) for e in root.iterfind(".//*[@offset]")})
        self.ends = dict(zip(offsets, [*offsets[1:], None], strict=False))

    def values(self, array: Element, count: int, width: int | None = None) -> NDArray[Any]:
        """(count, components), or an error if the array holds more or fewer."""
        kind, width = array.attrib["type"], width or width_of(array)
        dtype = self._dtype("UInt8" if kind in ("String", "Bit") else kind)
        text = " ".join([array.text or "", *(child.tail or "" for child in array)])
        values: NDArray[Any]
        if array.get("format", "ascii") == "ascii":
            # VTK writes the bytes of a string as signed numbers.
            read_as = np.int16 if kind == "String" else dtype
            values = np.array(text.split(), dtype=read_as).astype(dtype)
        else:
            values = np.frombuffer(self._unpacked(self._stored(array, text)), dtype)
            if kind == "Bit":
                values = np.unpackbits(values)[: count * width]
        if kind == "String":
            values = np.array(values.tobytes().decode("utf-8", "replace").split("\0")[:-1], str)
        if len(values) != count * width:
            name = array.get("Name", "")
            raise ValueError(f"'{name}' has {len(values)} values, not {count * width}")
        return values.reshape(count, width)

    def _dtype(self, kind: str) -> np.dtype[Any]:
        if not re.fullmatch(r"U?Int(8|16|32|64)|Float(32|64)", kind):
            raise ValueError(f"'{kind}' is no type of array")
        return np.dtype(kind.lower()).newbyteorder(self.order)  # type: ignore[arg-type]

    def _stored(self, array: Element, text: str) -> bytes:
        stored = text.encode()
        if array.get("format") == "appended":
            offset = int(array.attrib["offset"])
            stored = bytes(self.appended[offset : self.ends[offset]])
            if self.is_raw:
                return stored
        # A header may be encoded apart from its data, and then ends in padding of its own.
        return b"".join(base64.b64decode(part + b"==") for part in stored.split(b"="))

    def _unpacked(self, stored: bytes) -> bytes:
        size = self.header.itemsize
        first = int(np.frombuffer(stored, self.header, 1)[0])
        if not self.compressor:
            return stored[size : size + first]
        return b"".join(self._blocks(stored, np.frombuffer(stored, self.header, 3 + first)))

    def _blocks(self, stored: bytes, header: NDArray[Any]) -> Iterator[bytes]:
        count, usual, last, *lengths = header.tolist()
        start = header.nbytes
        for number, length in enumerate(lengths, 1):
            block, size = stored[start : start + length], (number == count and last) or usual
            start += length
            if self.compressor == "vtkZLibDataCompressor":
                yield zlib.decompress(block)
            elif self.compressor == "vtkLZMADataCompressor":
                yield lzma.decompress(block)
            elif self.compressor == "vtkLZ4DataCompressor":
                yield from_lz4(block, size)
            else:
                raise ValueError(f"'{self.compressor}' is no known compressor")
