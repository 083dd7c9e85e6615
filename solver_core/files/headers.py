"""What the words in a column's header say about it."""

import functools
import re
import unicodedata
from dataclasses import dataclass

from solver_core.files.notation import time_unit_of


def fold(text: str) -> str:
    """Lower-case words without accents or punctuation: "RunTime_2" gives "run time 2"."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    letters = unicodedata.normalize("NFKD", text.casefold())
    plain = "".join(c for c in letters if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+|#|%", plain))


def _words(text: str) -> tuple[str, ...]:
    return tuple(fold(word) for word in text.split())


# Best first. A hyphen joins the words of a phrase.
NAME = _words("""
    job-name jobname task-name test-name name job task test testcase test-case title shot item order
    auftrag aufgabe bezeichnung nom tâche nombre tarea nome tarefa nazwa zadanie název naam taak
    jobs tasks tests file filename spec part product operation activity description label
    задача название имя 名称 任务 作业 名前 タスク
""")
MACHINE = _words("""
    machine machine-name machines node nodelist host hostname server worker runner resource device
    maschine máquina macchina maszyna станок 机器
""")
IDENTIFIER = _words(
    "# id jobid job-id-raw no nr num number index idx row line pos position unnamed key"
)
SIZE = _words("""
    size sizes duration durations time times runtime realtime walltime elapsed elapsedraw length
    work workload effort estimate estimated actual planned measured expected predicted
    dauer zeit laufzeit bearbeitungszeit aufwand
    größe groesse durée temps taille duración tiempo tamaño durata tempo duração czas doba duur tijd
    süre время длительность 时长 时间 時間 所要時間
""")
VAGUE_SIZE = _words("length work estimate estimated actual planned measured expected predicted")
NOT_SIZE = _words("""
    start started end ended finish finished submit submitted created updated date datum due deadline
    timestamp stamp limit timelimit timeout priority prio priorität year month week rank exit
    exitcode status state % percent share version seed
""")
PENALTY = _words("penalty penalties rejection reject strafe strafkosten pénalité penalización")
NOT_PENALTY = _words("rate ratio % percent count qty quantity parts pieces pcs reason code quote")
PIN = _words("pin pins pinned pinned-to pin-to pinned-machine fixed-machine must-run-on")
COUNT = _words("""
    count qty quantity copies repeat repeats repetitions pieces pcs anzahl menge stück stückzahl
    quantité cantidad quantità quantidade aantal ilość количество 数量
""")
UNIT = _words("unit units time-unit uom einheit zeiteinheit unité unidad unità eenheid jednostka")
SPEED = _words("""
    speed speeds speedup factor performance throughput geschwindigkeit faktor leistung vitesse
    velocidad velocità velocidade скорость 速度
""")
TYPE = _words("type machine-type kind typ tipo тип 类型")
COST = _words("cost costs price kosten preis coût prix costo coste precio")
TOTAL = _words("""
    total totals grand-total subtotal sub-total sum summe gesamt gesamtsumme zwischensumme insgesamt
    somme totale totaal suma summa razem celkem toplam итого всего 合计 总计 合計
""")
STATISTIC = _words("average avg mean median max maximum min minimum count mittelwert moyenne")
_KNOWN = frozenset(NAME + MACHINE + IDENTIFIER + PIN + COUNT + TYPE)
_TELLING = frozenset(SIZE + PENALTY + SPEED + COST)

_BRACKETS = re.compile(r"(.*?)\s*[(\[](?:in )?([^()\[\]]*)[)\]]", re.IGNORECASE | re.DOTALL)
_LAST_WORD = re.compile(r"(.+?)(?:[ _,/]+(?:in[ _])?|(?<=[a-z])(?=[A-Z]))([^\W\d_]+)\.?", re.DOTALL)
_PER_TYPE = re.compile(r"(?:size|cost) ?: ?(.+)", re.IGNORECASE | re.DOTALL)
_DATA_UNITS = re.compile(r"[kmgt]i?b|bytes?|kg|mm|cm|km|px", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    """A header taken apart. "Time (min)" has the label "Time" and the unit "min"."""

    text: str
    label: str
    unit: str | None = None
    clock: str | None = None
    measures_other: bool = False  # "Size (MB)"

    @functools.cached_property
    def phrase(self) -> str:
        return fold(self.label)

    def has(self, vocabulary: tuple[str, ...]) -> bool:
        return any(word in vocabulary for word in self.phrase.split())

    @property
    def declared_type(self) -> str | None:
        """The type in "Size: GPU" or "Cost: GPU", as exported tables write it."""
        found = _PER_TYPE.fullmatch(self.label)
        return found[1] if found else None

    @functools.cached_property
    def type_name(self) -> str:
        """The type that a column of sizes or costs stands for: "GPU" for "GPU time (s)"."""
        if self.declared_type:
            return self.declared_type
        filler = (*SIZE, *COST, "on", "activation")
        parts = re.split(r"([ _():\[\]]+)", self.label)
        rest = "".join(part for part in parts if fold(part) not in filler)
        return rest.strip(" _():[]") or self.label

    def names_type(self, name: str) -> bool:
        return squeeze(name) in self._spellings

    @functools.cached_property
    def _spellings(self) -> set[str]:
        return set(map(squeeze, (self.text, self.label, self.type_name)))


@functools.lru_cache(4096)
def squeeze(name: str) -> str:
    """A name as it is compared: whatever the case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_-]+", "", unicodedata.normalize("NFKC", name).casefold()) or name


@functools.lru_cache(4096)
def read_header(text: str) -> Header:
    if len(text) > 200:
        return Header(text, text)
    if found := _BRACKETS.fullmatch(text):
        label, inside = found[1], found[2].strip().lower()
        if re.fullmatch(r"h+[:.]mm?|mm?[:.]ss?|h+:mm:ss", inside):
            clock = None if inside.count(":") == 2 else "h:mm" if inside[0] == "h" else "m:ss"
            return Header(text, label, clock=clock)
        if unit := time_unit_of(inside):
            return Header(text, label, unit)
        if _DATA_UNITS.fullmatch(inside):
            return Header(text, label, measures_other=True)
    elif (found := _LAST_WORD.fullmatch(text)) and not _PER_TYPE.fullmatch(text):
        unit = time_unit_of(found[2])
        # A lone letter is a unit after "time", but part of the name in "Type D".
        if unit and (len(found[2]) > 1 or Header(text, found[1]).has(SIZE)):
            return Header(text, found[1], unit)
        if _DATA_UNITS.fullmatch(found[2]):
            return Header(text, found[1], measures_other=True)
    elif len(text) > 1 and (unit := time_unit_of(text)):
        return Header(text, text, unit)
    return Header(text, text)


def is_known_header(text: str) -> bool:
    header = read_header(text)
    words = header.phrase.split()
    telling = len(words) <= 4 and not _TELLING.isdisjoint(words)
    return telling or header.phrase in _KNOWN or header.unit is not None
