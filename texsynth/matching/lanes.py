"""A vector of 4 × 8 float32 lanes, which kernels hold in vector registers.

Numba's own vectoriser keeps running sums in memory, which is several times slower. These few operations
emit plain LLVM vectors instead, so they compile for any processor.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

LANE_ROWS = 4
LANE_COLUMNS = 8
LANES = LANE_ROWS * LANE_COLUMNS

_FLOAT = ir.FloatType()
_INDEX = ir.IntType(32)
_VECTOR = ir.VectorType(_FLOAT, LANES)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="texsynth_lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


_lanes = _LanesType()
_Typed = tuple[Any, Callable[..., Any]]


def _indices(values: Any) -> Any:
    values = list(values)
    return ir.Constant(ir.VectorType(_INDEX, len(values)), values)


def _repeat(builder: Any, scalar: Any, length: int) -> Any:
    first = builder.insert_element(ir.Constant(_VECTOR, ir.Undefined), scalar, _INDEX(0))
    return builder.shuffle_vector(first, first, _indices([0] * length))


def _fold(builder: Any, vector: Any, combine: Callable[[Any, Any], Any], length: int) -> Any:
    """Combine a vector's two halves until `length` values are left."""
    while (count := vector.type.count) > length:
        left = builder.shuffle_vector(vector, vector, _indices(range(count // 2)))
        right = builder.shuffle_vector(vector, vector, _indices(range(count // 2, count)))
        vector = combine(left, right)
    return vector


def _address(context: Any, builder: Any, array_type: Any, array: Any, start: Any, length: int) -> Any:
    """A pointer to array[start : start + length], checked when numba's bounds checking is on."""
    view = context.make_array(array_type)(context, builder, array)
    if context.enable_boundscheck:
        for index in (start, builder.add(start, start.type(length - 1))):
            cgutils.do_boundscheck(context, builder, index, view.nitems)
    return builder.bitcast(builder.gep(view.data, [start]), ir.VectorType(_FLOAT, length).as_pointer())


def _call(builder: Any, operation: str, vectors: Any) -> Any:
    signature = ir.FunctionType(_VECTOR, [_VECTOR] * len(vectors))
    function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{operation}.v{LANES}f32")
    return builder.call(function, vectors)


@intrinsic
def load(typing: Any, array: Any, start: Any, stride: Any) -> _Typed:
    """The vector whose first value is array[start], and whose rows lie `stride` apart."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values, row_start, row_stride = arguments
        rows = []
        for _ in range(LANE_ROWS):
            rows.append(
                builder.load(_address(context, builder, array, values, row_start, LANE_COLUMNS), align=4)
            )
            row_start = builder.add(row_start, row_stride)
        while len(rows) > 1:
            joined = _indices(range(2 * rows[0].type.count))
            rows = [builder.shuffle_vector(*rows[at : at + 2], joined) for at in range(0, len(rows), 2)]
        return rows[0]

    return _lanes(array, types.intp, types.intp), build


@intrinsic
def store(typing: Any, array: Any, start: Any, vector: Any) -> _Typed:
    """array[start : start + LANES] = vector"""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(
            arguments[2], _address(context, builder, array, arguments[0], arguments[1], LANES), align=4
        )
        return context.get_dummy_value()

    return types.none(array, types.intp, _lanes), build


@intrinsic
def put(typing: Any, array: Any, start: Any, stride: Any, vector: Any) -> _Typed:
    """Write a vector to where `load` would read it."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values, row_start, row_stride, lanes = arguments
        for first in range(0, LANES, LANE_COLUMNS):
            row = builder.shuffle_vector(lanes, lanes, _indices(range(first, first + LANE_COLUMNS)))
            builder.store(row, _address(context, builder, array, values, row_start, LANE_COLUMNS), align=4)
            row_start = builder.add(row_start, row_stride)
        return context.get_dummy_value()

    return types.none(array, types.intp, types.intp, _lanes), build


@intrinsic
def repeat(typing: Any, value: Any) -> _Typed:
    """A vector with one value in every lane."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _repeat(builder, arguments[0], LANES)

    return _lanes(types.float32), build


@intrinsic
def subtract(typing: Any, left: Any, right: Any) -> _Typed:
    return _lanes(_lanes, _lanes), lambda context, builder, signature, vectors: builder.fsub(*vectors)


@intrinsic
def add(typing: Any, left: Any, right: Any) -> _Typed:
    return _lanes(_lanes, _lanes), lambda context, builder, signature, vectors: builder.fadd(*vectors)


@intrinsic
def multiply(typing: Any, left: Any, right: Any) -> _Typed:
    return _lanes(_lanes, _lanes), lambda context, builder, signature, vectors: builder.fmul(*vectors)


@intrinsic
def absolute(typing: Any, vector: Any) -> _Typed:
    return _lanes(_lanes), lambda context, builder, signature, vectors: _call(builder, "fabs", vectors)


@intrinsic
def multiply_add(typing: Any, left: Any, right: Any, addend: Any) -> _Typed:
    """left × right + addend, fused where the processor can, so its last bit differs between machines."""
    signature = _lanes(_lanes, _lanes, _lanes)
    return signature, lambda context, builder, signature, vectors: _call(builder, "fmuladd", vectors)


@intrinsic
def total(typing: Any, vector: Any) -> _Typed:
    """The sum of the lanes, in a fixed order."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.extract_element(_fold(builder, arguments[0], builder.fadd, 1), _INDEX(0))

    return types.float32(_lanes), build


@intrinsic
def all_above(typing: Any, vector: Any, bound: Any) -> _Typed:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def smaller(left: Any, right: Any) -> Any:
            return builder.select(builder.fcmp_ordered("<", left, right), left, right)

        lowest = _fold(builder, arguments[0], smaller, LANE_COLUMNS)
        within = builder.fcmp_ordered("<=", lowest, _repeat(builder, arguments[1], LANE_COLUMNS))
        bits = builder.bitcast(within, ir.IntType(LANE_COLUMNS))
        return builder.icmp_unsigned("==", bits, bits.type(0))

    return types.boolean(_lanes, types.float32), build
