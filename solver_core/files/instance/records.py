"""The "jobs" and "machines" of an instance file, turned into columns batch by batch."""

from functools import cached_property, partial
from typing import Any

from solver_core.base.arrays import Texts
from solver_core.base.errors import InputError
from solver_core.base.limits import check_limit
from solver_core.base.text import quoted
from solver_core.files.instance.columns import READERS, ColumnReader, FileShape, PerTypeReader
from solver_core.files.json.values import shown, unknown_key
from solver_core.model.fields import Content, Owner, fields_of


class Records:
    """Collects the records of one list, with a column for each of its fields that occurs."""

    def __init__(self, owner: Owner, limit: int) -> None:
        self._noun = "Job" if owner is Owner.JOB else "Machine"
        self._limit = limit
        self._fields = {field.key: field for field in fields_of(owner)}
        # These are read from every batch, whether it holds their key or not.
        self._always = {"name"} | {
            key for key, field in self._fields.items() if field.content is Content.PER_TYPE
        }
        self._readers: dict[str, ColumnReader] = {}
        for key, field in self._fields.items():
            if field.version == 1 or key in self._always:
                self._reader(key)
        self._batch: list[Any] = []
        self.count = 0

    def add(self, batch: list[Any]) -> None:
        """Hand each key's values in a batch of records to the reader of its column."""
        check_limit(self.count + len(batch), self._limit, f"{self._noun.lower()}s")
        self._batch = batch
        wanted = self._keys() | self._always
        for key in filter(wanted.__contains__, self._fields):
            self._reader(key).add(self.count, self._values(key), partial(self._key_fault, key))
        self.count += len(batch)

    @cached_property
    def names(self) -> Texts:
        """The records' names, generated where they have none."""
        return self._readers["name"].column(FileShape(self.count, 1, {}, self._row_fault))

    def first_width(self) -> int:
        """The length of the first list with an amount per type, or 0."""
        readers = (r for r in self._readers.values() if isinstance(r, PerTypeReader))
        return next(filter(None, (reader.first_width for reader in readers)), 0)

    def columns(self, types: int, machines: dict[str, int]) -> dict[str, Any]:
        """The arguments for `Instance`."""
        shape = FileShape(self.count, types, machines, self._row_fault)
        return {
            reader.field.name: self.names if key == "name" else reader.column(shape)
            for key, reader in self._readers.items()
        }

    def _reader(self, key: str) -> ColumnReader:
        if key not in self._readers:
            self._readers[key] = READERS[self._fields[key].content](self._fields[key])
        return self._readers[key]

    def _keys(self) -> set[str]:
        batch = self._batch
        if set(map(type, batch)) <= {dict} and (keys := set().union(*batch)) <= self._fields.keys():
            return keys
        for index, record in enumerate(batch):
            if not isinstance(record, dict):
                raise self._fault(index, f"expected an object in braces, not {shown(record)}")
            if cause := unknown_key(record, self._fields):
                raise self._fault(index, cause)
        raise AssertionError("One of the records is at fault")

    def _values(self, key: str) -> list[Any]:
        field = self._fields[key]
        absent = self._readers[key].absent()
        if field.content is Content.PER_TYPE and field.default is None:
            try:
                return [record[key] for record in self._batch]
            except KeyError:
                index = next(i for i, record in enumerate(self._batch) if key not in record)
                raise self._key_fault(key, index, "is missing") from None
        values = [record.get(key, absent) for record in self._batch]
        if key == "name" and None in values:
            numbered = enumerate(values, self.count + 1)
            return [f"{self._noun} {k}" if name is None else name for k, name in numbered]
        return values

    def _row_fault(self, row: int, cause: str) -> InputError:
        return InputError(f"{self._noun} {row + 1} ({quoted(self.names[row])}){cause}")

    def _key_fault(self, key: str, index: int, cause: str) -> InputError:
        return self._fault(index, f'"{key}" {cause}')

    def _fault(self, index: int, cause: str) -> InputError:
        record = self._batch[index]
        name = record.get("name") if isinstance(record, dict) else None
        called = f" ({quoted(name)})" if isinstance(name, str) else ""
        return InputError(f"{self._noun} {self.count + index + 1}{called}: {cause}")
