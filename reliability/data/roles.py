"""A table whose columns are known by the roles that they play."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from nitinol.reliability.data.limits import MAX_SPECIMENS
from nitinol.reliability.data.tables import Column, FileOptions, Header, Source, Table, read_table
from nitinol.reliability.errors import InputError, suggestion

Titles = Mapping[str, Callable[[Header], bool]]


@dataclass(frozen=True)
class Roles:
    """The table, how each role's title looks, and the columns and units that the user stated."""

    table: Table
    titles: Titles
    named: Mapping[str, str]
    units: Mapping[str, str]
    grouping: tuple[str, ...]

    @staticmethod
    def read(
        source: Source,
        what: str,
        titles: Titles,
        columns: Mapping[str, str] | None,
        units: Mapping[str, str] | None,
        groups: Iterable[str],
        options: FileOptions | None,
    ) -> "Roles":
        """Read a table of ``what``, and refuse roles that such a table does not have."""
        named, stated = dict(columns or {}), dict(units or {})
        grouping = (groups,) if isinstance(groups, str) else tuple(groups)
        for role in sorted({*named, *stated} - set(titles)):
            raise InputError(f"A table of {what} has no '{role}'.", suggestion(role, titles))

        def recognises(header: Header) -> bool:
            wanted = any(map(header.is_named, [*named.values(), *grouping]))
            return wanted or any(fits(header) for fits in titles.values())

        table = read_table(source, recognises, options, MAX_SPECIMENS)
        table.given = named
        return Roles(table, titles, named, stated, grouping)

    def find(self, role: str) -> Column | None:
        """The role's column, if there is one."""
        return self.table.find(role, self.titles[role], self.named.get(role))

    def require(self, role: str) -> Column:
        """The role's column."""
        if (column := self.find(role)) is None:
            problem = f"No column holds the {role.replace('_', ' ')}."
            remedy = f"Name it with --column {role}=NAME."
            texts = self.table.free if role in ("outcome", "specimen") else None
            raise self.table.error(problem, remedy, choices=self.table.candidates(role, texts))
        return column

    def groups(self) -> dict[str, tuple[str, ...]]:
        """Each row's label in each grouping column."""
        columns = map(self.table.named, self.grouping)
        return {column.header.text: tuple(self.table.labels(column)) for column in columns}

    def notes(self) -> tuple[str, ...]:
        """What has been assumed or passed over so far."""
        return tuple(dict.fromkeys(self.table.notes))
