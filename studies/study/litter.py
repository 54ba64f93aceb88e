"""The files that other programs leave in a folder which they show, or beside an open document."""

import re

_LITTER = re.compile(
    r"""
      ~\$.* | ~wr[a-z]\w{4}\.tmp | [0-9a-f]{1,8}\.tmp                 # Word and Excel
    | \.~lock\..*\# | lu\w+\.tmp                                      # LibreOffice
    | \.ds_store | \._.* | \.localized | icon\r | __macosx            # Finder
    | (eh)?thumbs\.db | desktop\.ini | .*[:\uf03a]zone\.identifier    # Explorer
    """,
    re.IGNORECASE | re.VERBOSE,
)


def is_litter(name: str) -> bool:
    """Whether a relative path, written with forward slashes, is such a file."""
    return any(_LITTER.fullmatch(part) for part in name.split("/"))
