"""Ownership of the library's objects."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, ClassVar, TypeVar

from ._library import function

H = TypeVar("H", bound="Handle")


class Handle:
    """Owns an object of the library, which is freed when this is collected."""

    _kinds: ClassVar[dict[str, type["Handle"]]] = {}
    _c_name: ClassVar[str]
    _address: int | None = None

    def __init_subclass__(cls, c_name: str = "") -> None:
        if c_name:
            cls._c_name = c_name
            Handle._kinds[c_name] = cls

    def __init__(self) -> None:
        raise TypeError(f"a {type(self).__name__} is the result of a function or method, and is not made directly")

    def _adopt(self: H, address: int | None) -> H:
        if self._address is not None:
            raise TypeError(f"this {type(self).__name__} has been made already")
        self._free = function(f"{self._c_name}_free")
        # For each call that has it now, whether that call changes it.
        self._uses: list[bool] = []
        self._address = address
        return self

    def __del__(self) -> None:
        if self._address is not None:
            self._free(self._address)

    @classmethod
    def _from(cls: type[H], value: Any, name: str) -> H:
        """The handle that an argument stands for."""
        if not isinstance(value, cls):
            raise TypeError(f"{name} must be a {cls.__name__}, not {type(value).__name__}")
        return value

    def _for_user(self) -> Any:
        """What a call that made it returns."""
        return self

    @contextmanager
    def _used(self, changing: bool) -> Iterator[None]:
        self._uses.append(changing)
        try:
            uses = self._uses.copy()
            if len(uses) > 1 and any(uses):
                raise RuntimeError(f"another thread is using this {type(self).__name__}, and one of the two changes it")
            yield
        finally:
            self._uses.remove(changing)

    def __reduce__(self) -> tuple[Any, ...]:
        """Through the object's own file, if it has one. A copy of the address would be freed twice."""
        if not (hasattr(self, "save") and hasattr(self, "load")):
            raise TypeError(
                f"a {type(self).__name__} cannot be copied or pickled, but tables, histories and models can"
            )
        with TemporaryDirectory() as folder:
            self.save(Path(folder) / "stored")
            return _unpickled, (type(self), (Path(folder) / "stored").read_bytes())

    def _about(self) -> str:
        return ""

    def __repr__(self) -> str:
        about = self._about() if self._address is not None else ""
        return f"<{type(self).__name__}{': ' * bool(about)}{about}>"


def _unpickled(kind: Any, content: bytes) -> Any:
    with TemporaryDirectory() as folder:
        (Path(folder) / "stored").write_bytes(content)
        return kind.load(Path(folder) / "stored")
