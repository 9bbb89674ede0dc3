"""A row of numbers that kernels treat as one value: an LLVM vector, which suits any CPU.

Rows come from arrays whose last axis is `LANES` long, and take their element type. Sums of 16-bit
lanes saturate, so a time that does not fit reads as the largest one and never as a small one.
"""

import operator
from collections.abc import Callable, Iterable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

LANES = 32

Lanes = Any  # has no existence in Python
Emit = Callable[[Any, Any, Any, Any], Any]  # (builder, element type, left, right) -> value


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(name=f"Lanes({element})")


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: _LanesType) -> None:
        is_mask = lanes.element == types.boolean
        element = ir.IntType(1) if is_mask else manager.lookup(lanes.element).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, LANES))


register_model(_LanesType)(_LanesModel)


def _address(context: Any, builder: Any, row_type: Any, row: Any) -> Any:
    data = context.make_array(row_type)(context, builder, row).data
    return builder.bitcast(data, context.get_value_type(_LanesType(row_type.dtype)).as_pointer())


def _load(_: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, row, arguments[0]), align=1)

    return _LanesType(row.dtype)(row), generate


def _store(_: Any, row: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        builder.store(arguments[1], _address(context, builder, row, arguments[0]), align=1)

    return types.none(row, _LanesType(row.dtype)), generate


def _spread(_: Any, like: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        element = context.cast(builder, arguments[1], number, like.dtype)
        blank = ir.Constant(context.get_value_type(signature.return_type), ir.Undefined)
        first = builder.insert_element(blank, element, ir.IntType(32)(0))
        zeros = ir.Constant(ir.VectorType(ir.IntType(32), LANES), None)
        return builder.shuffle_vector(first, blank, zeros)

    return _LanesType(like.dtype)(like, number), generate


def _where(_: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.select(*arguments)

    return chosen(mask, chosen, chosen), generate


def _total(_: Any, lanes: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        value, width = arguments[0], LANES
        while width := width // 2:
            halves = (list(range(first, first + width)) for first in (0, width))
            picks = (ir.Constant(ir.VectorType(ir.IntType(32), width), half) for half in halves)
            value = builder.fadd(*(builder.shuffle_vector(value, value, pick) for pick in picks))
        return builder.extract_element(value, ir.IntType(32)(0))

    return lanes.element(lanes), generate


def _lanewise(emit: Emit, *, gives_mask: bool = False, spelled: Iterable[Any] = ()) -> Any:
    """An operation on two rows, which may also be `spelled` with Python's operators."""

    def define(_: Any, left: Any, right: Any) -> Any:
        def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
            return emit(builder, left.element, *arguments)

        return (_LanesType(types.boolean) if gives_mask else left)(left, left), generate

    def resolve(left, right):  # type: ignore[no-untyped-def]  # numba compares annotations
        if isinstance(left, _LanesType) and left == right:
            return lambda left, right: operation(left, right)
        return None

    operation = intrinsic(define)
    for spelling in spelled:
        overload(spelling, jit_options={"forceinline": True, "_nrt": False})(resolve)
    return operation


def _add(builder: Any, element: Any, left: Any, right: Any) -> Any:
    if element == types.uint16:
        signature = ir.FunctionType(left.type, [left.type, left.type])
        name = f"llvm.uadd.sat.v{LANES}i16"
        saturating = cgutils.get_or_insert_function(builder.module, signature, name)
        return builder.call(saturating, [left, right])
    return (builder.fadd if isinstance(element, types.Float) else builder.add)(left, right)


def _less(builder: Any, element: Any, left: Any, right: Any) -> Any:
    compare = builder.fcmp_ordered if isinstance(element, types.Float) else builder.icmp_unsigned
    return compare("<", left, right)


def _equal(builder: Any, _: Any, left: Any, right: Any) -> Any:
    return builder.icmp_unsigned("==", left, right)


def _maximum(builder: Any, element: Any, left: Any, right: Any) -> Any:
    return builder.select(_less(builder, element, right, left), left, right)


load = intrinsic(_load)  # load(row)
store = intrinsic(_store)  # store(row, lanes)
spread = intrinsic(_spread)  # spread(array, number): the number in every lane, typed as the array
where = intrinsic(_where)  # where(mask, chosen, otherwise)
total = intrinsic(_total)  # total(lanes): the sum of real numbers
maximum = _lanewise(_maximum)
_lanewise(_add, spelled=[operator.add, operator.iadd])
_lanewise(_less, gives_mask=True, spelled=[operator.lt])
# These two are for whole numbers and masks only.
_lanewise(_equal, gives_mask=True, spelled=[operator.eq])
_lanewise(lambda builder, _, a, b: builder.and_(a, b), spelled=[operator.and_])
# These three are for real numbers only.
_lanewise(lambda builder, _, a, b: builder.fsub(a, b), spelled=[operator.sub])
_lanewise(lambda builder, _, a, b: builder.fmul(a, b), spelled=[operator.mul])
_lanewise(lambda builder, _, a, b: builder.fdiv(a, b), spelled=[operator.truediv])
