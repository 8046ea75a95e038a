"""For mkdocstrings: give a one-line `Returns:` or `Raises:` a paragraph and a bold heading."""

import re

import griffe


class OneLineSections(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_: object) -> None:
        if obj.docstring:
            obj.docstring.value = re.sub(
                r"\n+(Returns|Raises): ", r"\n\n**\1:** ", obj.docstring.value
            )
