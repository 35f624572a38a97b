"""The helpers of the emitted Python.

Each stands under a line that names it, after those that it uses, and is copied only into a file that needs it.
"""

import os
import re
import sys
from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from typing import NoReturn, TypeVar

# : Element
Element = TypeVar("Element", int, Fraction, bool)


# : quot
def quot(x: int, y: int) -> int:
    """Euclidean division: the remainder is never negative."""
    return (x - x % abs(y)) // y


# : power
def power(base: int, exponent: int) -> int:
    if exponent < 0:
        raise ArithmeticError("negative exponent")
    return int(base**exponent)


# : power_real
def power_real(base: Fraction, exponent: int) -> Fraction:
    if exponent < 0:
        raise ArithmeticError("negative exponent")
    return base**exponent


# : fit
def fit(value: int, machine_type: str) -> int:
    count = 1 << int(machine_type[1:])
    least = -count // 2 if machine_type[0] == "i" else 0
    if not least <= value < least + count:
        raise OverflowError(f"overflow of {machine_type}")
    return value


# : not_negative
def not_negative(index: int) -> int:
    """A negative index would count from the end of a list."""
    if index < 0:
        raise IndexError("list index out of range")
    return index


# : in_range
def in_range(array: str, index: int, first: int, last: int) -> int:
    if not first <= index <= last:
        raise IndexError(f"`{array}` is indexed out of range")
    return index


# : Choices
class Choices:
    """The choices of `liffig run --seed N`, by the generator wyrand. Set `state` to N for another seed."""

    state = int(os.environ.get("LIFFIG_SEED", "0"))

    @classmethod
    def bits(cls) -> int:
        cls.state = (cls.state + 0x2D358DCCAA6C78A5) % 2**64
        product = cls.state * (cls.state ^ 0x8BB84B93962EACC9)
        return (product ^ product >> 64) & (1 << 64) - 1

    @classmethod
    def below(cls, count: int) -> int:
        while (product := cls.bits() * count) % 2**64 < 2**64 % count:
            pass
        return product >> 64


# : choose_in
def choose_in(low: int, high: int) -> int:
    eighth = Choices.bits() >> 29 & 7
    if eighth < 2:
        return high if eighth else low
    return low + Choices.below(min(high - low + 1, 1 << 63))


# : choose_checked
def choose_checked(low: int, high: int) -> int:
    if low > high:
        raise ValueError("a choice from an empty range")
    return choose_in(low, high)


# : choose_int
def choose_int() -> int:
    return Choices.below(5) - 2 if Choices.bits() >> 29 & 7 < 4 else Choices.below(201) - 100


# : choose_natural
def choose_natural() -> int:
    return abs(choose_int())


# : choose_real
def choose_real() -> Fraction:
    return Fraction(choose_int())


# : choose_bool
def choose_bool() -> bool:
    Choices.bits()
    return Choices.bits() % 2 == 0


# : shown
def shown(value: int | Fraction) -> str:
    """As `liffig run` writes it: a fraction is a decimal if that is short."""
    if isinstance(value, bool):
        return "true" if value else "false"
    for places in range(1, 31 if value.denominator > 1 else 0):
        if 10**places % value.denominator == 0:
            digits = str(abs(value.numerator) * 10**places // value.denominator).zfill(places + 1)
            return ("-" if value < 0 else "") + digits[:-places] + "." + digits[-places:]
    return str(value)


# : Run
class Run:
    """What `main` knows of the program's variables."""

    texts: dict[str, str] = {}
    known: set[str] = set()
    # The first index and the count of the cells that were filled, for each dimension.
    extents: dict[str, list[tuple[int, int]]] = {}
    label = ""
    state: dict[str, str] = {}


# : refuse
def refuse(status: int, name: str, problem: str) -> NoReturn:
    print(f"error: `{name}` {problem}", file=sys.stderr)
    raise SystemExit(status)


# : refuse_inputs
def refuse_inputs(conjunct: str) -> None:
    refuse(1, conjunct, "is false: the inputs do not fit the start assertion")


# : read_arguments
def read_arguments(names: list[str]) -> None:
    sys.setrecursionlimit(20_000)
    sys.set_int_max_str_digits(0)
    for argument in sys.argv[1:]:
        name, sign, text = argument.partition("=")
        if not sign:
            refuse(2, argument, "is not of the form NAME=VALUE")
        if name not in names:
            refuse(2, name, "is not a variable of this program")
        if name in Run.texts:
            refuse(2, name, "is given twice")
        Run.texts[name] = text.strip()


# : parse_int
def parse_int(text: str) -> int:
    """A parser gives zero for no text."""
    return int(text or "0")


# : machine_parser
def machine_parser(machine_type: str) -> Callable[[str], int]:
    return lambda text: fit(parse_int(text), machine_type)


# : parse_real
def parse_real(text: str) -> Fraction:
    return Fraction(text or "0")


# : parse_bool
def parse_bool(text: str) -> bool:
    return ["false", "true"].index(text or "false") == 1


# : parsed
def parsed(name: str, text: str, parse: Callable[[str], Element]) -> Element:
    try:
        return parse(text.strip() or "?")
    except (ArithmeticError, ValueError):
        refuse(2, name, "is given a value of the wrong type")


# : read_scalar
def read_scalar(name: str, parse: Callable[[str], Element]) -> Element:
    if name not in Run.texts:
        return parse("")
    Run.known.add(name)
    return parsed(name, Run.texts[name], parse)


# : is_known
def is_known(name: str) -> bool:
    return name in Run.known


# : is_derived
def is_derived(name: str, needs: list[str], listed: str) -> bool:
    """Whether it has no value yet, and can be given one now."""
    if name in Run.known or not Run.known.issuperset(needs) or (listed and listed not in Run.texts):
        return False
    Run.known.add(name)
    return True


# : items_of
def items_of(name: str, text: str) -> list[str]:
    if not (text.startswith("[") and text.endswith("]")):
        refuse(2, name, "is an array, such as [3,1,2]")
    return text[1:-1].split(",") if text[1:-1].strip() else []


# : list_length
def list_length(name: str) -> int:
    return len(items_of(name, Run.texts[name]))


# : rows_of
def rows_of(name: str) -> list[list[str]]:
    text, row = "".join(Run.texts[name].split()), r"\[[^][]*\]"
    rows = [items_of(name, found) for found in re.findall(row, text[1:-1])]
    if not re.fullmatch(rf"\[({row}(,{row})*)?\]", text) or any(len(it) != len(rows[0]) for it in rows):
        refuse(2, name, "is a matrix, such as [[1,2],[3,4]], with rows of one length")
    return rows


# : row_count
def row_count(name: str) -> int:
    return len(rows_of(name))


# : column_count
def column_count(name: str) -> int:
    return max((len(row) for row in rows_of(name)), default=0)


# : new_array
def new_array(name: str, first: int, count: int, parse: Callable[[str], Element]) -> defaultdict[int, Element]:
    Run.extents[name] = [(first, count)]
    return defaultdict(lambda: parse(""), {first + k: parse("") for k in range(count)})


# : read_array
def read_array(name: str, listed: str, first: int, parse: Callable[[str], Element]) -> defaultdict[int, Element]:
    items = items_of(listed, Run.texts[listed])
    array = new_array(name, first, len(items), parse)
    for index, item in enumerate(items, first):
        array[index] = parsed(listed, item, parse)
    return array


# : new_matrix
def new_matrix(
    name: str, top: int, rows: int, left: int, columns: int, parse: Callable[[str], Element]
) -> defaultdict[int, defaultdict[int, Element]]:
    Run.extents[name] = [(top, rows), (left, columns)]
    return defaultdict(lambda: defaultdict(lambda: parse("")))


# : read_matrix
def read_matrix(
    name: str, listed: str, top: int, left: int, parse: Callable[[str], Element]
) -> defaultdict[int, defaultdict[int, Element]]:
    matrix = new_matrix(name, top, row_count(listed), left, column_count(listed), parse)
    for i, row in enumerate(rows_of(listed), top):
        for j, item in enumerate(row, left):
            matrix[i][j] = parsed(listed, item, parse)
    return matrix


# : cells_of
def cells_of(array: defaultdict[int, Element]) -> list[Element]:
    return list(array.values())


# : table_of
def table_of(cells: list[Element]) -> dict[int, Element]:
    return dict(enumerate(cells))


# : must_be_given
def must_be_given(name: str) -> None:
    if name not in Run.known:
        refuse(2, name, "is a missing input: give it as NAME=VALUE")


# : must_have_length
def must_have_length(name: str, axis: int, length: int) -> None:
    # With no rows there is no telling how many columns were meant.
    if Run.extents[name][axis][1] != length and (axis == 0 or Run.extents[name][0][1] > 0):
        refuse(2, name, "does not have the length of its allocated range")


# : once_set
def once_set(name: str, is_set: bool, value: Element) -> Element:
    if not is_set:
        refuse(1, name, "is read before it is set: give it as NAME=VALUE")
    return value


# : record_halt
def record_halt(label: str) -> None:
    Run.label, Run.state = label, {}


# : record
def record(name: str, value: int | Fraction) -> None:
    Run.state[name] = " = " + shown(value)


# : reach
def reach(extent: tuple[int, int], used: list[int]) -> range:
    """The cells that were filled, and as far beyond them as there are cells that are not zero."""
    first, count = extent
    return range(min([first, *used]), max([first + count - 1, *used]) + 1)


# : record_array
def record_array(name: str, array: dict[int, Element]) -> None:
    indexes = reach(Run.extents[name][0], [k for k in array if array[k]])
    bounds = f"[{indexes[0]}..{indexes[-1]}]" if indexes else ""
    Run.state[name] = bounds + " = [" + ", ".join(shown(array[k]) for k in indexes) + "]"


# : record_matrix
def record_matrix(name: str, matrix: defaultdict[int, defaultdict[int, Element]]) -> None:
    used = [(i, j) for i in matrix for j in matrix[i] if matrix[i][j]]
    rows, columns = (reach(Run.extents[name][axis], [cell[axis] for cell in used]) for axis in (0, 1))
    Run.state[name] = " = []"
    if rows and columns:
        cells = ", ".join("[" + ", ".join(shown(matrix[i][j]) for j in columns) + "]" for i in rows)
        Run.state[name] = f"[{rows[0]}..{rows[-1]}, {columns[0]}..{columns[-1]}] = [{cells}]"


# : show_state
def show_state(names: list[str], has_printed: bool) -> None:
    state = ", ".join(name + Run.state[name] for name in names if name in Run.state)
    sys.stdout.flush()
    print("halted at " + Run.label + (": " if state else "") + state, file=sys.stderr if has_printed else sys.stdout)
