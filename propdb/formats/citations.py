"""Citations as people give them."""

import re

from propdb.errors import InputError

_DOI = re.compile(r"10\.[0-9]{4,9}/\S+")


def tidy_doi(text: str) -> str:
    """A DOI without its prefix, in lower case, as DOIs ignore case."""
    if not (match := _DOI.search(text)):
        raise InputError(f"{text!r} is not a DOI; one looks like 10.4236/ojpc.2019.93007.")
    return match[0].rstrip(".,;").lower()


def short_label(citation: str) -> str:
    """'Ghatee 2013' from a whole citation, or its start where it has no author and year."""
    author = re.search(r"[^\W\d_][^\W\d_'-]+(?:['-][^\W\d_]+)*", citation)
    year = re.search(r"\((1[6-9]\d\d|20\d\d)[a-z]?\)", citation) or re.search(
        r"\b(1[6-9]\d\d|20\d\d)[a-z]?\b", citation
    )
    if author and year and len(citation) > 30:
        return f"{author[0]} {year[1]}"
    return citation if len(citation) <= 40 else f"{citation[:37].rstrip()}..."
