"""The Pyomo models, and the back ends that solve them."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # `dfjsp.released` adds `build_model` and `read_schedule`.

    def __getattr__(name: str) -> Any: ...
