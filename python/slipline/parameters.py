"""The parameters of a running case."""

from collections.abc import Callable, Iterator, Mapping


class Parameters(Mapping[str, float]):
    """The present values of `[parameters]`. Setting one is collective, and holds from the next
    step; if the value is refused, nothing changes."""

    def __init__(
        self, read: Callable[[], dict[str, float]], write: Callable[[str, float], None]
    ) -> None:
        self._read = read
        self._write = write

    def __getitem__(self, name: str) -> float:
        return self._read()[name]

    def __setitem__(self, name: str, value: float) -> None:
        self._write(name, value)

    def update(self, values: Mapping[str, float] | None = None, **more: float) -> None:
        """Sets them one after the other."""
        for name, value in {**(values or {}), **more}.items():
            self[name] = value

    def __iter__(self) -> Iterator[str]:
        return iter(self._read())

    def __len__(self) -> int:
        return len(self._read())

    def __repr__(self) -> str:
        return repr(self._read())
